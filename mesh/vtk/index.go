package vtk

import (
	"errors"
	"io"
	"os"
	"strings"

	"github.com/swell/swell/internal/files/atomicfile"
)

const (
	indexHead = xmlHeader + `<VTKFile type="Collection" version="1.0">` + "\n<Collection>\n"
	indexTail = "\n</Collection>\n</VTKFile>\n"
	// sector is the largest write that a disk is sure to make whole or not at all.
	sector = 512
)

// An index is a PVD file that stays valid as it grows, in linear time. It has
// blanks before its closing tags, and an entry overwrites some of them within one
// sector. When they run out, the file is replaced by one twice as long.
type index struct {
	path       string
	entries    []byte
	free, stop int // the blanks that are left, as offsets in the file
}

func (x *index) add(entry string) error {
	at := x.free
	if room := sector - at%sector; len(entry) > room {
		at += room
	}
	// On Windows an insertion fails while a scanner holds the file. Replacing waits for it.
	if fits := len(entry) <= sector && at+len(entry) <= x.stop; !fits || x.insert(entry, at) != nil {
		if err := x.replace(entry); err != nil {
			x.stop = 0 // The next entry rewrites the file, whatever became of it.
			return err
		}
	}
	x.entries = append(x.entries, entry...)
	return nil
}

func (x *index) insert(entry string, at int) error {
	f, err := os.OpenFile(x.path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	_, err = f.WriteAt([]byte(entry), int64(at))
	x.free = at + len(entry)
	return errors.Join(err, f.Close())
}

func (x *index) replace(entry string) error {
	text := indexHead + string(x.entries) + entry
	x.free, x.stop = len(text), 2*len(text)
	return atomicfile.Write(x.path, func(w io.Writer) error {
		_, err := io.WriteString(w, text+strings.Repeat(" ", len(text))+indexTail)
		return err
	})
}
