// Package text reads Unicode text in the encodings that editors save.
package text

import (
	"bytes"
	"errors"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// NewReader returns r without its byte-order mark, and as UTF-8 if it is UTF-16
// or UTF-32. Without a mark, these are told by the zeros in two leading ASCII
// characters. Any other input, binary data included, passes unchanged.
func NewReader(r io.Reader) (io.Reader, error) {
	head := make([]byte, 4)
	n, err := io.ReadFull(r, head)
	if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, err
	}
	head = bytes.TrimPrefix(head[:n], []byte("\xef\xbb\xbf"))
	r = io.MultiReader(bytes.NewReader(head), r)
	if wide := detect(head); wide != nil {
		return wide.NewDecoder().Reader(r), nil
	}
	return r, nil
}

func detect(head []byte) encoding.Encoding {
	// The shape has an 'a' for each ASCII character but NUL.
	shape := bytes.Clone(head)
	for i, c := range shape {
		if 0 < c && c < 0x80 {
			shape[i] = 'a'
		}
	}
	starts := func(prefix string) bool { return bytes.HasPrefix(shape, []byte(prefix)) }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("a\x00\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\x00\x00\xfe\xff"), starts("\x00\x00\x00a"):
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("a\x00a\x00"):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case starts("\xfe\xff"), starts("\x00a\x00a"):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}
