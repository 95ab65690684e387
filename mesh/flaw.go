package mesh

import "fmt"

// The arguments of a flaw that are indices into the caller's arrays.
type (
	vertexIndex   int32
	triangleIndex int32
)

// A flaw is an error that wraps ErrInvalid.
type flaw struct {
	format string
	args   []any
}

func invalid(format string, args ...any) error { return &flaw{format, args} }

func (f *flaw) Error() string {
	return fmt.Sprintf("%v: %s", ErrInvalid, fmt.Sprintf(f.format, f.args...))
}

func (f *flaw) Unwrap() error { return ErrInvalid }

// Renamed returns the flaw with other names for its vertices and triangles. It
// lets the reader of a file speak of them as the file does.
func (f *flaw) Renamed(vertex, triangle func(int32) string) error {
	args := make([]any, len(f.args))
	for i, arg := range f.args {
		switch index := arg.(type) {
		case vertexIndex:
			args[i] = vertex(int32(index))
		case triangleIndex:
			args[i] = triangle(int32(index))
		default:
			args[i] = arg
		}
	}
	return &flaw{f.format, args}
}
