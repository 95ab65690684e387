package corrector

import (
	"fmt"
	"math"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/files/npz"
	"github.com/swell/swell/mesh"
)

// kappaTolerance allows for the last bits of κ, which differ between processors
// that fuse multiplications with additions and those that do not.
func kappaTolerance[F mesh.Float]() float64 { return 4 * num.Eps[F]() }

// A fileArray is a fileMember that is streamed from, or against, a function.
type fileArray[T npz.Number] struct {
	name      string
	subject   string // what differs, to a user, if the array does
	shape     []int
	at        func(i int) T // in row-major order
	tolerance float64       // relative
}

func (a fileArray[T]) write(w *npz.Writer) { npz.Write(w, a.name, a.shape, a.at) }

// match reads no array of another size. It reads one of the right size to the end
// before it reports a difference, since only the checksum tells an altered file
// from that of another problem.
func (a fileArray[T]) match(r *npz.Reader) error {
	saved, err := r.Open(a.name)
	if err != nil {
		return err
	}
	if want := (npz.Header{Type: saved.Type, Shape: a.shape}); saved.String() != want.String() {
		return mismatchError(a.subject, "%s has the shape %v in the file and %v here", a.name, saved.Shape, a.shape)
	}
	var difference error
	err = npz.Scan(saved, func(first int, values []T) {
		for k := 0; k < len(values) && difference == nil; k++ {
			got, want := values[k], a.at(first+k)
			if same := got == want || math.Abs(float64(got)-float64(want)) < a.tolerance*float64(want); !same {
				difference = mismatchError(a.subject, "%s is %v in the file and %v here", a.element(first+k), got, want)
			}
		}
	})
	if err != nil {
		return err
	}
	return difference
}

// element names element i as NumPy would.
func (a fileArray[T]) element(i int) string {
	switch len(a.shape) {
	case 0:
		return "it"
	case 1:
		return fmt.Sprintf("%s[%d]", a.name, i)
	}
	return fmt.Sprintf("%s[%d, %d]", a.name, i/a.shape[1], i%a.shape[1])
}

func mismatchError(subject, format string, args ...any) error {
	return fmt.Errorf("%w: the %s differs (%s); compute the basis again, or name another file",
		ErrMismatch, subject, fmt.Sprintf(format, args...))
}
