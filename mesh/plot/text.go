package plot

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/text/unicode/norm"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// middle aligns text by half the height of its digits.
const middle text.YAlignment = -0.4

var sans = font.Font{Typeface: "Liberation", Variant: "Sans"}

// fonts parses the one font when it is first needed. Importing gonum's package plot
// would parse twelve at the start of every program.
var fonts = sync.OnceValue(func() *font.Cache {
	face, err := opentype.Parse(liberationsansregular.TTF)
	if err != nil {
		panic(err)
	}
	return font.NewCache(font.Collection{{Font: sans, Face: face}})
})

func textStyle(size vg.Length, x text.XAlignment, y text.YAlignment) text.Style {
	return text.Style{
		Color:   ink,
		Font:    font.From(sans, size),
		XAlign:  x,
		YAlign:  y,
		Handler: typesetter{text.Plain{Fonts: fonts()}},
	}
}

// oneLine returns s as valid UTF-8 with spaces for its control characters.
func oneLine(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xfffe || r == 0xffff {
			return ' '
		}
		return r
	}, s)
}

// legible returns s on one line, with the code point in the place of each character that
// the font lacks, which would otherwise be drawn as a blank.
func legible(s string) string {
	style := textStyle(1, 0, 0)
	face := style.Handler.Cache().Lookup(style.Font, 1).Face
	var b strings.Builder
	// The font has many accented letters whose accents it lacks on their own.
	for _, r := range norm.NFC.String(oneLine(s)) {
		switch glyph, _ := face.GlyphIndex(nil, r); {
		case glyph != 0 || slices.Contains(superscripts, r):
			b.WriteRune(r)
		case unicode.IsSpace(r):
			b.WriteByte(' ')
		case !unicode.In(r, unicode.Variation_Selector, unicode.Join_Control): // These have no shape.
			fmt.Fprintf(&b, "[%U]", r)
		}
	}
	return b.String()
}

func withMinus(number string) string { return strings.ReplaceAll(number, "-", "−") }

var superscripts, ordinary = []rune("⁰¹²³⁴⁵⁶⁷⁸⁹⁻"), []rune("0123456789−")

// translate replaces each rune of s that is in from by its partner in to.
func translate(s string, from, to []rune) string {
	return strings.Map(func(r rune) rune {
		if k := slices.Index(from, r); k >= 0 {
			return to[k]
		}
		return r
	}, s)
}

// A typesetter sets one line of text. It makes superscripts from small ordinary
// glyphs, since the font lacks some and would turn 10⁻⁴ into 10⁴.
type typesetter struct{ text.Plain }

// layout calls place for each stretch of one size, and returns the line's width.
func (t typesetter) layout(line string, f font.Font, place func(font.Face, vg.Point, string)) (width vg.Length) {
	for raised := false; line != ""; raised = !raised {
		end := strings.IndexFunc(line, func(r rune) bool { return slices.Contains(superscripts, r) != raised })
		if end < 0 {
			end = len(line)
		}
		size, at := f.Size, vg.Point{X: width}
		if raised {
			size, at.Y = 0.7*f.Size, 0.38*f.Size
		}
		face, stretch := t.Fonts.Lookup(f, size), translate(line[:end], superscripts, ordinary)
		if stretch != "" {
			place(face, at, stretch)
		}
		width += face.Width(stretch)
		line = line[end:]
	}
	return width
}

func (t typesetter) Box(line string, f font.Font) (width, height, depth vg.Length) {
	extents := t.Extents(f)
	return t.layout(line, f, func(font.Face, vg.Point, string) {}), extents.Ascent, extents.Descent
}

func (t typesetter) Draw(c vg.Canvas, line string, style text.Style, at vg.Point) {
	width, height, depth := t.Box(line, style.Font)
	c.Push()
	defer c.Pop()
	c.SetColor(style.Color)
	c.Translate(at)
	c.Rotate(style.Rotation)
	start := vg.Point{X: vg.Length(style.XAlign) * width, Y: vg.Length(style.YAlign)*(height+depth) + style.Font.Size - height}
	t.layout(line, style.Font, func(face font.Face, offset vg.Point, stretch string) {
		c.FillString(face, start.Add(offset), stretch)
	})
}
