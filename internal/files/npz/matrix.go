package npz

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/swell/swell/internal/files/sample"
)

// A Matrix describes a lone .npy file with two dimensions.
type Matrix struct {
	Rows, Columns int64
	ByColumns     bool // Fortran's order
	Encoding      sample.Encoding
	Start         int64 // the offset of the values
}

// ReadMatrixHeader reads the header of a .npy file of floats or integers, in either order
// and byte order, and checks that the values fill the rest of its size exactly.
func ReadMatrixHeader(file io.ReaderAt, size int64) (m Matrix, err error) {
	rest := &io.LimitedReader{R: io.NewSectionReader(file, 0, size), N: size}
	text, err := readDictionary(rest)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return m, fmt.Errorf("the file is truncated: it ends in its header, after %d bytes", size)
	} else if err != nil {
		return m, err
	}
	// Writers other than NumPy differ in their quotes, spaces and order of keys.
	entry := func(key, value string) []string {
		return regexp.MustCompile(`['"]` + key + `['"]\s*:\s*` + value).FindStringSubmatch(text)
	}
	number := entry("descr", `['"]([<>][iuf][248]|[<>|][iu]1)['"]`)
	order, shape := entry("fortran_order", `(True|False)`), entry("shape", `\(([\dL,\s]*)\)`)
	if number == nil || order == nil || shape == nil {
		return m, fmt.Errorf("the header %.100q is not that of an array of floats or integers; save array.astype(float)", strings.TrimSpace(text))
	}
	extents := strings.Fields(strings.NewReplacer(",", " ", "L", " ").Replace(shape[1]))
	if len(extents) != 2 {
		return m, fmt.Errorf("the array has the shape (%.100s); save one with two dimensions, (rows, columns)", shape[1])
	}
	kinds := map[byte]sample.Kind{'i': sample.Signed, 'u': sample.Unsigned, 'f': sample.IEEE}
	m.Encoding = sample.Encoding{Kind: kinds[number[1][1]], Size: int(number[1][2] - '0'), BigEndian: number[1][0] == '>'}
	m.ByColumns, m.Start = order[1] == "True", size-rest.N
	// An extent out of range becomes the largest integer, which no file has room for.
	m.Rows, _ = strconv.ParseInt(extents[0], 10, 64)
	m.Columns, _ = strconv.ParseInt(extents[1], 10, 64)
	if need := float64(m.Rows) * float64(m.Columns) * float64(m.Encoding.Size); need != float64(rest.N) {
		fault := "is truncated"
		if need < float64(rest.N) {
			fault = "has more than its array"
		}
		return m, fmt.Errorf("the file %s: %d by %d values of type %s take %.0f bytes, and %d follow the header",
			fault, m.Rows, m.Columns, number[1], need, rest.N)
	}
	return m, nil
}
