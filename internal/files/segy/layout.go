// Package segy knows the byte layout of SEG-Y files, revisions 0 to 2.
//
// A file is a textual header, a binary header, perhaps extended textual headers, and then
// the traces, each with a header of its own.
package segy

import "github.com/swell/swell/internal/files/sample"

// The sizes of the parts of a file, in bytes.
const (
	textSize        = 3200
	fileHeaderSize  = textSize + 400
	traceHeaderSize = 240
)

// The offsets in the file of the fields of the binary header. The standard counts bytes
// from 1, so its numbers are one higher.
const (
	samplesAt         = 3220 // uint16, per trace
	formatAt          = 3224 // uint16, a key of encodings
	extendedSamplesAt = 3268 // uint32, overrides samplesAt; from revision 2
	byteOrderAt       = 3296 // uint32, byteOrderMark; from revision 2
	revisionAt        = 3500 // two bytes, major and minor
	fixedLengthAt     = 3502 // uint16, 1 if all traces are equally long
	extendedTextsAt   = 3504 // int16, or −1 if the last one says that it is the last
	extraHeadersAt    = 3506 // uint32, per trace; this and the following from revision 2
	tracesAt          = 3512 // uint64, or 0 if unknown
	firstTraceAt      = 3520 // uint64, or 0 if unknown
	trailersAt        = 3528 // int32, blocks of text after the traces, or −1 if unknown
)

// traceSamplesAt is the offset in a trace's header of its number of samples, a uint16.
const traceSamplesAt = 114

const byteOrderMark = 0x01020304

// encodings gives the numbers for each format code. The obsolete code 4, fixed point with
// a gain, is left out.
var encodings = map[uint16]sample.Encoding{
	1:  {Kind: sample.IBM, Size: 4},
	2:  {Kind: sample.Signed, Size: 4},
	3:  {Kind: sample.Signed, Size: 2},
	5:  {Kind: sample.IEEE, Size: 4},
	6:  {Kind: sample.IEEE, Size: 8},
	7:  {Kind: sample.Signed, Size: 3},
	8:  {Kind: sample.Signed, Size: 1},
	9:  {Kind: sample.Signed, Size: 8},
	10: {Kind: sample.Unsigned, Size: 4},
	11: {Kind: sample.Unsigned, Size: 2},
	12: {Kind: sample.Unsigned, Size: 8},
	15: {Kind: sample.Unsigned, Size: 3},
	16: {Kind: sample.Unsigned, Size: 1},
}
