package npz

import (
	"archive/zip"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"io"
	"strconv"
	"time"
	"unicode/utf8"
)

const (
	manifestName = "manifest"
	chunk        = 1 << 13 // elements converted at a time
)

// A Writer writes an uncompressed archive, whose bytes depend on the arrays
// alone. It keeps its first error for Close.
type Writer struct {
	zip      *zip.Writer
	manifest []byte
	err      error
}

// NewWriter returns a Writer on w.
func NewWriter(w io.Writer) *Writer { return &Writer{zip: zip.NewWriter(w)} }

// Write adds an array whose element i, in row-major order, is at(i).
func Write[T Number](w *Writer, name string, shape []int, at func(i int) T) {
	h := Header{TypeOf[T](), shape}
	w.add(name, h, func(out io.Writer) error {
		n := h.Len()
		values := make([]T, min(n, chunk))
		bytes := make([]byte, len(values)*binary.Size(T(0)))
		for first := 0; first < n; first += chunk {
			values = values[:min(chunk, n-first)]
			for i := range values {
				values[i] = at(first + i)
			}
			size, _ := binary.Encode(bytes, binary.LittleEndian, values) // The room suffices.
			if _, err := out.Write(bytes[:size]); err != nil {
				return err
			}
		}
		return nil
	})
}

// WriteText adds a scalar byte string.
func (w *Writer) WriteText(name, text string) {
	w.add(name, Header{Type: "|S" + strconv.Itoa(len(text))}, func(out io.Writer) error {
		_, err := io.WriteString(out, text)
		return err
	})
}

// WriteStrings adds a vector of Unicode strings, which NumPy pads with zeros to the
// longest.
func (w *Writer) WriteStrings(name string, texts []string) {
	longest := 1
	for _, text := range texts {
		longest = max(longest, utf8.RuneCountInString(text))
	}
	w.add(name, Header{"<U" + strconv.Itoa(longest), []int{len(texts)}}, func(out io.Writer) error {
		padded := make([]rune, longest)
		for _, text := range texts {
			clear(padded[copy(padded, []rune(text)):])
			if err := binary.Write(out, binary.LittleEndian, padded); err != nil {
				return err
			}
		}
		return nil
	})
}

func (w *Writer) add(name string, h Header, fill func(io.Writer) error) {
	if w.err != nil {
		return
	}
	var out io.Writer
	epoch := time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)
	if out, w.err = w.zip.CreateHeader(&zip.FileHeader{Name: name + ".npy", Modified: epoch}); w.err != nil {
		return
	}
	if _, w.err = out.Write(h.encode()); w.err != nil {
		return
	}
	digest := sha256.New()
	w.err = fill(io.MultiWriter(out, digest))
	w.manifest = fmt.Appendf(w.manifest, "%s %v %x\n", name, h, digest.Sum(nil))
}

// Close adds the manifest and completes the archive.
func (w *Writer) Close() error {
	if w.WriteText(manifestName, string(w.manifest)); w.err != nil {
		return w.err
	}
	return w.zip.Close()
}
