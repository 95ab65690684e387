// Package npz streams NumPy arrays into and out of .npz archives.
//
// An archive ends with a manifest, which gives the type, the shape and the
// SHA-256 of each array. Unlike the checksums of zip it is ordinary contents: it
// survives a copy by NumPy, and gives away a change made on the way.
package npz

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// Number is the set of supported element types.
type Number interface {
	int32 | int64 | float32 | float64
}

// TypeOf returns NumPy's name for T in little-endian order, such as "<f8".
func TypeOf[T Number]() string {
	kind := "<i"
	if T(1)/2 != 0 {
		kind = "<f"
	}
	return kind + strconv.Itoa(binary.Size(T(0)))
}

// A Header describes an array in row-major order.
type Header struct {
	Type  string
	Shape []int // empty for a scalar
}

// Len returns the number of elements.
func (h Header) Len() int {
	n := 1
	for _, extent := range h.Shape {
		n *= extent
	}
	return n
}

// String returns the type and the shape, such as "<f8 (3, 2)".
func (h Header) String() string { return h.Type + " " + h.tuple() }

func (h Header) tuple() string {
	if len(h.Shape) == 1 {
		return fmt.Sprintf("(%d,)", h.Shape[0])
	}
	return "(" + strings.ReplaceAll(strings.Trim(fmt.Sprint(h.Shape), "[]"), " ", ", ") + ")"
}

// Magic starts every .npy file.
const Magic = "\x93NUMPY"

const (
	alignment = 64
	maxHeader = 4096
)

// encode returns the start of a .npy file of version 1.0.
func (h Header) encode() []byte {
	text := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': %s, }", h.Type, h.tuple())
	const preamble = len(Magic) + 4
	text += strings.Repeat(" ", alignment-1-(preamble+len(text))%alignment) + "\n"
	return append(binary.LittleEndian.AppendUint16([]byte(Magic+"\x01\x00"), uint16(len(text))), text...)
}

var dictionary = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^\{'descr': '(<[if]([48])|\|S(\d{1,6}))', 'fortran_order': False, 'shape': \(([\d, ]*)\),? ?\}\s*$`)
})

// readHeader reads the start of a .npy file, and checks that the array fills the
// rest of its size exactly.
func readHeader(r io.Reader, size int64) (Header, error) {
	rest := &io.LimitedReader{R: r, N: size}
	text, err := readDictionary(rest)
	if err != nil {
		return Header{}, err
	}
	match := dictionary().FindStringSubmatch(text)
	if match == nil {
		return Header{}, fmt.Errorf("the header %.100q is not that of a little-endian, row-major array", strings.TrimSpace(text))
	}
	h := Header{Type: match[1]}
	bytes, _ := strconv.ParseFloat(match[2]+match[3], 64) // exact up to 2⁵³, and cannot wrap around
	for field := range strings.FieldsSeq(strings.ReplaceAll(match[4], ",", " ")) {
		extent, err := strconv.Atoi(field)
		if err != nil {
			return Header{}, fmt.Errorf("the extent %.30s is out of range", field)
		}
		h.Shape, bytes = append(h.Shape, extent), bytes*float64(extent)
	}
	if bytes != float64(rest.N) {
		return Header{}, fmt.Errorf("the header claims %v, which is %.0f bytes, but %d follow", h, bytes, rest.N)
	}
	return h, nil
}

func readDictionary(r io.Reader) (string, error) {
	var start [len(Magic) + 2]byte
	if _, err := io.ReadFull(r, start[:]); err != nil {
		return "", err
	}
	major := start[len(Magic)]
	if string(start[:len(Magic)]) != Magic || major < 1 || major > 3 {
		return "", errors.New("not a NumPy array")
	}
	var length [4]byte // of which version 1 has two
	if _, err := io.ReadFull(r, length[:min(2*major, 4)]); err != nil {
		return "", err
	}
	n := binary.LittleEndian.Uint32(length[:])
	if n > maxHeader {
		return "", fmt.Errorf("the header has %d bytes, more than %d", n, maxHeader)
	}
	text := make([]byte, n)
	_, err := io.ReadFull(r, text)
	return string(text), err
}
