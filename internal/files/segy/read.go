package segy

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/swell/swell/internal/files/sample"
)

// A Layout says where the samples of a file with equally long traces are.
type Layout struct {
	Traces, Samples int64
	Encoding        sample.Encoding
	Start           int64 // the offset of the first trace's header
	HeaderSize      int64 // the bytes before the samples of each trace
}

// TraceSize returns the bytes of a trace with its headers.
func (l Layout) TraceSize() int64 { return l.HeaderSize + l.Samples*int64(l.Encoding.Size) }

// ReadLayout reads the headers of a file of the given size, in either byte order, and
// checks that whole traces fill it. Nothing that the file claims drives an allocation.
func ReadLayout(file io.ReaderAt, size int64) (l Layout, err error) {
	r := &reader{file: file, size: size, order: binary.BigEndian}
	if err := r.readAt(r.header[:], 0); err != nil {
		return l, err
	}
	if l.Encoding, err = r.encoding(); err != nil {
		return l, err
	}
	if l.Start, err = r.firstTrace(); err != nil {
		return l, err
	}
	first, err := r.traceSamples(l.Start)
	if err != nil {
		return l, err
	}
	// Trace headers are often stale or blank, so they count only as a last resort.
	l.Samples = cmp.Or(r.revision2Field(extendedSamplesAt), int64(r.order.Uint16(r.header[samplesAt:])), first)
	if l.Samples == 0 {
		return l, errors.New("the headers give a trace no samples")
	}
	l.HeaderSize = traceHeaderSize * (1 + r.revision2Field(extraHeadersAt))
	if l.Traces, err = r.countTraces(l); err != nil {
		return l, err
	}
	if first == l.Samples {
		err = r.checkLengths(l)
	}
	return l, err
}

type reader struct {
	file   io.ReaderAt
	size   int64
	order  binary.ByteOrder
	header [fileHeaderSize]byte
}

func (r *reader) readAt(p []byte, offset int64) error {
	if end := offset + int64(len(p)); end > r.size {
		return fmt.Errorf("the file is truncated: it has %d bytes, and its headers need %d", r.size, end)
	}
	if n, err := r.file.ReadAt(p, offset); n < len(p) {
		return err
	}
	return nil
}

// encoding finds the byte order, which only revision 2 marks, from the format code: a
// known code has one byte of zeros, so it is known in one order only.
func (r *reader) encoding() (sample.Encoding, error) {
	if mark := binary.BigEndian.Uint32(r.header[byteOrderAt:]); mark == 0x02010403 {
		return sample.Encoding{}, errors.New("the bytes are swapped in pairs; save the file as big-endian or little-endian")
	}
	for _, order := range []binary.ByteOrder{binary.BigEndian, binary.LittleEndian} {
		if e, ok := encodings[order.Uint16(r.header[formatAt:])]; ok {
			r.order, e.BigEndian = order, order == binary.BigEndian
			return e, nil
		}
	}
	return sample.Encoding{}, fmt.Errorf("the format code in bytes 3225 and 3226 is %d, which is none for IBM floats, IEEE floats or integers",
		binary.BigEndian.Uint16(r.header[formatAt:]))
}

// revision2 reports whether the fields of revision 2 are in use. Earlier files may hold
// anything in their place. Writers disagree about the order of the revision's two bytes.
func (r *reader) revision2() bool {
	return r.header[revisionAt] == 2 || r.header[revisionAt] == 0 && r.header[revisionAt+1] == 2 ||
		r.order.Uint32(r.header[byteOrderAt:]) == byteOrderMark
}

// revision2Field returns the field of four bytes at an offset, or 0 in an earlier
// revision.
func (r *reader) revision2Field(at int) int64 {
	if !r.revision2() {
		return 0
	}
	return int64(r.order.Uint32(r.header[at:]))
}

func (r *reader) firstTrace() (int64, error) {
	if start := r.order.Uint64(r.header[firstTraceAt:]); r.revision2() && start != 0 {
		if start < fileHeaderSize || start > uint64(r.size) {
			return 0, fmt.Errorf("the header puts the first trace at byte %d of a file of %d", start, r.size)
		}
		return int64(start), nil
	}
	switch texts := int64(int16(r.order.Uint16(r.header[extendedTextsAt:]))); {
	case texts >= 0:
		return fileHeaderSize + texts*textSize, nil
	case texts < -1:
		return 0, fmt.Errorf("the header counts %d extended textual headers", texts)
	}
	text := make([]byte, textSize)
	for at := int64(fileHeaderSize); at+textSize <= r.size; at += textSize {
		if err := r.readAt(text, at); err != nil {
			return 0, err
		}
		if endsText(text) {
			return at + textSize, nil
		}
	}
	return 0, errors.New("the file is truncated: its extended textual headers have no ((SEG: EndText))")
}

// endsText reports whether a block has the stanza ((SEG: EndText)), in ASCII or EBCDIC,
// where spaces and letter case do not count.
func endsText(block []byte) bool {
	// One bit makes a letter upper case in ASCII, and one lower case in EBCDIC.
	without := func(bit byte, text []byte) (folded []byte) {
		for _, c := range text {
			if c&^bit != 0 { // a space is that bit alone
				folded = append(folded, c&^bit)
			}
		}
		return folded
	}
	return bytes.Contains(without(0x20, block), without(0x20, []byte("EndText))"))) ||
		bytes.Contains(without(0x40, block), without(0x40, []byte("\xc5\x95\x84\xe3\x85\xa7\xa3\x5d\x5d")))
}

func (r *reader) traceSamples(trace int64) (int64, error) {
	var field [2]byte
	err := r.readAt(field[:], trace+traceSamplesAt)
	return int64(r.order.Uint16(field[:])), err
}

func (r *reader) countTraces(l Layout) (int64, error) {
	trailers := int64(int32(r.revision2Field(trailersAt)))
	room := r.size - l.Start - max(trailers, 0)*textSize
	traces, rest := room/l.TraceSize(), room%l.TraceSize()
	if claimed := r.order.Uint64(r.header[tracesAt:]); r.revision2() && claimed != 0 {
		if room < 0 || claimed > uint64(traces) {
			return 0, fmt.Errorf("the file is truncated: it has %d of its %d traces", max(traces, 0), claimed)
		}
		return int64(claimed), nil
	}
	if traces < 1 || rest != 0 {
		return 0, fmt.Errorf("the file is truncated, or its traces differ in length: after %d traces of %d samples, the next has %d of its %d bytes",
			max(traces, 0), l.Samples, max(rest, 0), l.TraceSize())
	}
	return traces, nil
}

// checkLengths refuses traces of different lengths that happen to fill the file.
func (r *reader) checkLengths(l Layout) error {
	if r.order.Uint16(r.header[fixedLengthAt:]) == 1 {
		return nil
	}
	for k := range l.Traces {
		n, err := r.traceSamples(l.Start + k*l.TraceSize())
		if err != nil {
			return err
		}
		if n != l.Samples && n != 0 {
			return fmt.Errorf("trace %d has %d samples and the first has %d; make them equally long", k+1, n, l.Samples)
		}
	}
	return nil
}
