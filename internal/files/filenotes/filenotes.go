// Package filenotes lets a reader leave notes on a mesh about the file that it came
// from, without a public way to change a mesh.
package filenotes

// Notes hold what a file said that its mesh cannot express.
type Notes struct {
	// Warnings tell of parts of the file that were left out and may matter.
	Warnings []string
	// Empty lists the groups that the file names but gives no elements.
	Empty []Group
	// EmptyCure says how to save the file so that its groups have their elements. It is
	// blank if there is no sign that any were lost.
	EmptyCure string
	// Shorten returns a long name as the file's writer would have cut it. It may be nil.
	Shorten func(name string) string
}

// A Group identifies a group of the file.
type Group struct {
	Name     string
	Tag, Dim int
}

// A Holder is embedded in a mesh. Only this package can call the method that it lends.
type Holder struct{ kept Notes }

func (h *Holder) notes() *Notes { return &h.kept }

// Of returns the notes of a mesh. They may be changed only until the mesh is shared.
func Of(mesh interface{ notes() *Notes }) *Notes { return mesh.notes() }
