package record

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/swell/swell/mesh"
)

func save(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "input")
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func station[F mesh.Float](name string, x, y F) Station[F] {
	return Station[F]{name, mesh.Point[F]{X: x, Y: y}}
}

const plainStations = "name,x,y\nSüd 1,1234.5,-2\nB,0.25,30\n"

var namedStations = map[string]string{
	"plain":            plainStations,
	"byte-order mark":  "\ufeff" + plainStations,
	"Windows":          strings.ReplaceAll(plainStations, "\n", "\r\n"),
	"old Mac":          strings.ReplaceAll(plainStations, "\n", "\r"),
	"tabs":             strings.ReplaceAll(plainStations, ",", "\t"),
	"bars":             strings.ReplaceAll(plainStations, ",", " | "),
	"decimal commas":   "sep=;\nName;X;Y\nSüd 1;1234,5;-2\nB;0,25;30",
	"thousands":        "name;x;y\nSüd 1;1.234,5;−2\nB;2,5E-01;30\n",
	"quoted commas":    "name,x,y\n\"Süd 1\",\"1234,5\",-2\nB,\"0,25\",30\n",
	"quoted thousands": "name,x,y\nSüd 1,\"1,234.5\",-2\nB,.25,30.\n",
	"title":            "Line 5\" of 2024,,\nRows,2,\n,,\nY [m],Note,X (m),Station\n-2,\"two\nlines\",1234.5,Süd 1\n\n30,,0.25,B,,\n,,\n",
	"section":          "id,name,x_m,z_m\n7,Süd 1,1234.5,-2\n# moved\n8,B,0.25,30\n",
	"flat":             "name,x,y,z\nSüd 1,1234.5,-2,0\nB,0.25,30,0\n",
	"spaces":           "# name x y\n\"Süd 1\"   1234.5 -2\n  B 0.25 30 \n",
	"no header":        "My stations\nSüd 1,1234.5,-2\nB,0.25,30\n",
	"name last":        "1234,5;-2;Süd 1\n0,25;30;B\n",
}

func TestStationsAsPeopleSaveThem(t *testing.T) {
	check := func(name, content string) {
		double, err := ReadStations[float64](save(t, content))
		require.NoError(t, err, name)
		assert.Equal(t, []Station[float64]{station("Süd 1", 1234.5, -2), station("B", 0.25, 30)}, double, name)
		single, err := parseStations[float32]([]byte(content))
		require.NoError(t, err, name)
		assert.Equal(t, []Station[float32]{station[float32]("Süd 1", 1234.5, -2), station[float32]("B", 0.25, 30)}, single, name)
	}
	for name, content := range namedStations {
		check(name, content)
	}
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		wide, err := unicode.UTF16(order, unicode.UseBOM).NewEncoder().String(namedStations["tabs"])
		require.NoError(t, err)
		check("UTF-16", wide)
	}
}

func TestOneStation(t *testing.T) {
	for content, want := range map[string]Station[float64]{
		"1,5":                    station("", 1.0, 5),
		"1, 5":                   station("", 1.0, 5),
		"1,5;2,5":                station("", 1.5, 2.5),
		"1,5 2,5":                station("", 1.5, 2.5),
		"1.234,5":                station("", 1.234, 5),
		"1,234;5":                station("", 1.234, 5),
		"1.234;0,5":              station("", 1234, 0.5),
		"1.234\t0.500":           station("", 1.234, 0.5),
		"1 234,5\t1,5D+01 ":      station("", 1234.5, 15),
		"name,x,y\n007,1,2":      station("007", 1.0, 2),
		"name,x,y\n#1,1,2":       station("#1", 1.0, 2),
		"x,y,note\n1,2,M\xfcnch": station("", 1.0, 2),
	} {
		got, err := parseStations[float64]([]byte(content))
		require.NoError(t, err, content)
		assert.Equal(t, []Station[float64]{want}, got, content)
	}
}

func TestBadStations(t *testing.T) {
	for content, message := range map[string]string{
		"\n,,\n":                    "empty",
		"x,y\n":                     "no stations",
		"PK\x03\x04":                "workbook",
		"x,y\n1,2\x00":              "not text",
		"x,y\n1,2\n\n3,four":        `line 4: "four" in column 2`,
		"x,y\n1,NaN":                "line 2",
		"x,y\n1,1e999":              "line 2",
		"x,y\n1,1e39":               "line 2: the position is too large for float32",
		"x,y\n1":                    "line 2: column 2 is empty",
		"x,y\n1,5,2,5":              "line 2: it has 4 cells",
		"1,2\n3,4,5":                "line 2: it has 3 cells",
		"1.o,2\n3,4":                "line 1",
		"#DIV/0!,2\n3,4":            "line 1",
		"1,2\n#N/A,#N/A":            "line 2",
		"A,1,2\n# B,3,4":            "line 2: \"# B\" may be a station or a comment",
		"A,1,2\nTotal,1,2":          "line 2: \"Total\" seems to sum up",
		"7\n3,4":                    "line 1",
		"1,2,3\n2,5,6":              "line 1: it is not clear which",
		"lat,lon\n1,2":              "header that names x and y",
		"x,depth\n1,2":              "header that names x and y",
		"1,2\nx,y\n3,4":             "line 1: it looks like a station",
		"x,y,X\n1,2,3":              "columns 1 and 3",
		"x (km),y (m)\n1,2":         "unit of the mesh",
		"x,y,z\n1,0,3\n2,0,4":       "line 3: z varies",
		"x;y\n1.234;5":              `line 2: the mark in "1.234"`,
		"x\ty\n1,234\t5":            `line 2: the mark in "1,234"`,
		"x;y\n1,234;5\n1.234;5":     `line 3: the mark in "1.234"`,
		"x;y\n1.5;2\n1,5;2":         "line 3",
		"name,x,y\nS\xfcd,1,2":      "line 2: the name \"S\\xfcd\" is in an unknown code page",
		"name,x,y\nA,1,2\nA,3,4":    "line 3: the name \"A\" is also on line 2",
		"x,y,note\n1,2,\"a\n3,4,b":  "line 2: a quotation mark",
		"x,y,n\n1,2,\"a\nb\"\n3,?,": "line 4",
	} {
		_, err := ReadStations[float32](save(t, content))
		assert.ErrorIs(t, err, ErrInvalid, content)
		assert.ErrorContains(t, err, message, content)
	}
	_, err := ReadStations[float64](filepath.Join(t.TempDir(), "missing"))
	assert.ErrorIs(t, err, fs.ErrNotExist)
}

func TestLimitsOfFiles(t *testing.T) {
	path := save(t, strings.Repeat("1,2\n", maxStations+1))
	_, err := ReadStations[float64](path)
	assert.ErrorContains(t, err, "more than 100000 stations")
	require.NoError(t, os.Truncate(path, maxBytes+1))
	_, err = ReadWavelet(path)
	assert.ErrorContains(t, err, "limit of 64 MiB")
}

// FuzzStations checks that what is read is sound, and reads the same from a plain file.
func FuzzStations(f *testing.F) {
	for _, content := range namedStations {
		f.Add([]byte(content))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		stations, err := parseStations[float64](data)
		if err != nil {
			return
		}
		var plain strings.Builder
		plain.WriteString("x,y,name\n")
		for _, s := range stations {
			fmt.Fprintf(&plain, "%v,%v,\"%s\"\n", s.At.X, s.At.Y, strings.ReplaceAll(s.Name, `"`, `""`))
		}
		again, err := parseStations[float64]([]byte(plain.String()))
		require.NoError(t, err)
		require.Equal(t, stations, again)
	})
}
