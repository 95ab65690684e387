package plot

import (
	"bytes"
	"compress/lzw"
	"encoding/binary"
	"image"
	"image/color"
	"io"
	"math"
	"slices"
	"time"
)

// A gifWriter writes a GIF89a stream frame by frame; package image/gif wants
// all frames in memory.
type gifWriter struct {
	w       io.Writer
	pending []byte // output that w has not had yet
	delay   uint16 // in hundredths of a second
	palette color.Palette
	nearest map[color.RGBA]uint8
	indices []uint8
	packed  bytes.Buffer
}

func newGIF(w io.Writer, size image.Point, palette color.Palette, delay time.Duration) *gifWriter {
	g := &gifWriter{
		w:       w,
		delay:   uint16(min(max(math.Round(100*delay.Seconds()), 2), math.MaxUint16)),
		palette: palette,
		nearest: map[color.RGBA]uint8{},
	}
	g.pending = appendSize([]byte("GIF89a"), size)
	g.pending = append(g.pending, 0xf7, 0, 0) // a global table of 256 colours follows
	for _, c := range g.palette {
		rgb := color.RGBAModel.Convert(c).(color.RGBA)
		g.pending = append(g.pending, rgb.R, rgb.G, rgb.B)
	}
	g.pending = append(g.pending, "\x21\xff\x0bNETSCAPE2.0\x03\x01\x00\x00\x00"...) // loop for ever
	return g
}

// gifPalette returns the colours of the scale, over the medium if there is one, and
// fills up with the shades at the smooth edges of markers and text.
func gifPalette(colors *scale, medium *backdrop) color.Palette {
	var palette color.Palette
	for _, c := range colors.colors {
		palette = append(palette, c)
	}
	if medium != nil {
		palette = shadedPalette(colors)
	}
	const markerShades = 8
	greys := 256 - len(palette) - markerShades
	for i := range markerShades {
		palette = append(palette, mix(markerFill, ink, float64(i)/markerShades))
	}
	for i := range greys {
		palette = append(palette, mix(paper, ink, float64(i)/float64(greys-1)))
	}
	return palette
}

func (g *gifWriter) frame(img *image.RGBA) error {
	const codeBits, maxBlock = 8, 255
	g.packed.Reset()
	packer := lzw.NewWriter(&g.packed, lzw.LSB, codeBits)
	if _, err := packer.Write(g.quantize(img)); err != nil {
		return err
	}
	if err := packer.Close(); err != nil {
		return err
	}
	g.pending = append(g.pending, 0x21, 0xf9, 4, 0x04) // graphic control: keep the frame until the next
	g.pending = append(binary.LittleEndian.AppendUint16(g.pending, g.delay), 0, 0)
	g.pending = append(g.pending, 0x2c, 0, 0, 0, 0) // an image at the top left corner
	g.pending = append(appendSize(g.pending, img.Rect.Size()), 0, codeBits)
	for block := range slices.Chunk(g.packed.Bytes(), maxBlock) {
		g.pending = append(append(g.pending, byte(len(block))), block...)
	}
	return g.flush(0)
}

func (g *gifWriter) close() error { return g.flush(0x3b) }

func (g *gifWriter) flush(terminator byte) error {
	_, err := g.w.Write(append(g.pending, terminator))
	g.pending = g.pending[:0]
	return err
}

func (g *gifWriter) quantize(img *image.RGBA) []uint8 {
	g.indices = g.indices[:0]
	var last color.RGBA
	var index uint8
	for p := range slices.Chunk(img.Pix, 4) {
		if c := (color.RGBA{p[0], p[1], p[2], 0xff}); c != last {
			var known bool
			if index, known = g.nearest[c]; !known {
				index = uint8(g.palette.Index(c))
				g.nearest[c] = index
			}
			last = c
		}
		g.indices = append(g.indices, index)
	}
	return g.indices
}

func appendSize(b []byte, size image.Point) []byte {
	return binary.LittleEndian.AppendUint16(binary.LittleEndian.AppendUint16(b, uint16(size.X)), uint16(size.Y))
}
