// Package sheet reads tables of text as people and spreadsheets save them. It finds the
// encoding, the separator and the decimal mark, and refuses to guess where a file is ambiguous.
package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/swell/swell/internal/files/text"
)

// These limits bound the time and the memory that a file can take.
const (
	maxRows  = 1<<20 + 100 // with room for titles
	maxCells = 1 << 23
)

// A Sheet is the rows of a file that are neither empty nor comments.
type Sheet struct {
	Rows      []Row
	separator byte // a space stands for any run of spaces and tabs
}

// A Row is the trimmed cells of a line, up to the last that is not empty.
type Row struct {
	Line  int
	Cells []string
}

// Cell returns the text in a column, which is empty beyond the row's end.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// Numbers counts the cells that are numbers with either decimal mark.
func (r Row) Numbers() (count int) {
	for _, cell := range r.Cells {
		if IsNumber(cell) {
			count++
		}
	}
	return count
}

// Errorf returns an error that names the row's line.
func (r Row) Errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %s", r.Line, fmt.Sprintf(format, args...))
}

// Parse splits a file into rows and cells.
func Parse(data []byte) (*Sheet, error) {
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) {
		return nil, errors.New("it is a workbook or an archive; save the table as CSV")
	}
	r, err := text.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	var decoded strings.Builder
	if _, err := io.Copy(&decoded, r); err != nil {
		return nil, err
	}
	// Old programs end a file with Ctrl-Z.
	content := strings.TrimSuffix(decoded.String(), "\x1a")
	content = strings.ReplaceAll(strings.ReplaceAll(content, "\r\n", "\n"), "\r", "\n")
	if strings.Contains(content, "\x00") {
		return nil, errors.New("it is not text; save the table as CSV in UTF-8")
	}
	s := &Sheet{separator: findSeparator(content)}
	if s.Rows, err = split(content, s.separator); err != nil {
		return nil, err
	}
	if len(s.Rows) == 0 {
		return nil, errors.New("it is empty")
	}
	return s, nil
}

// findSeparator returns the separator that makes the most sense of a file's start. The comma
// loses a tie, since it also cuts numbers out of "1,5;2,5".
func findSeparator(content string) (best byte) {
	const start = 1 << 16
	best, most := ',', 0
	for _, separator := range []byte("\t;| ,") {
		rows, _ := split(content[:min(len(content), start)], separator) // The rows before an error count.
		score := 0
		for _, row := range rows {
			if row.Numbers() >= 2 || len(row.Cells) > 1 && slices.ContainsFunc(row.Cells, isCoordinate) {
				score++
			}
		}
		if score > most {
			best, most = separator, score
		}
	}
	return best
}

// split returns the rows of content. With an error, it returns those that came before it.
func split(content string, separator byte) (rows []Row, err error) {
	ends, blanks := string(separator)+"\n", " "
	if separator != '\t' {
		blanks = " \t"
	}
	if separator == ' ' {
		ends += "\t"
	}
	row, line, cells := Row{Line: 1}, 1, 0
	for more := true; more; {
		content = strings.TrimLeft(content, blanks)
		quoted := ""
		if strings.HasPrefix(content, `"`) {
			var closed bool
			if quoted, content, closed = unquote(content[1:]); !closed {
				return rows, row.Errorf("a quotation mark is never closed")
			}
			line += strings.Count(quoted, "\n")
		}
		end := strings.IndexAny(content, ends)
		if more = end >= 0; !more {
			end = len(content)
		}
		row.Cells = append(row.Cells, strings.TrimFunc(quoted+content[:end], isBlank))
		if cells++; cells > maxCells || len(rows) > maxRows {
			return rows, row.Errorf("the table is too large; the limits are %d rows and %d cells", maxRows, maxCells)
		}
		if !more || content[end] == '\n' {
			if row.tidy(separator); len(row.Cells) > 0 {
				rows = append(rows, row)
			}
			line++
			row = Row{Line: line}
		}
		content = content[min(end+1, len(content)):]
	}
	return rows, nil
}

func isBlank(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' }

// unquote returns the text up to the closing quotation mark, and what follows that.
func unquote(s string) (inside, rest string, closed bool) {
	for i := 0; i < len(s); i++ {
		if s[i] != '"' {
			continue
		}
		if i+1 == len(s) || s[i+1] != '"' {
			return strings.ReplaceAll(s[:i], `""`, `"`), s[i+1:], true
		}
		i++
	}
	return "", "", false
}

// tidy drops the empty cells at the end of a row. It empties a comment, and uncovers a header
// that is written as one, as NumPy does.
func (r *Row) tidy(separator byte) {
	for len(r.Cells) > 0 && r.Cells[len(r.Cells)-1] == "" {
		r.Cells = r.Cells[:len(r.Cells)-1]
	}
	if !strings.HasPrefix(r.Cell(0), "#") {
		return
	}
	first := strings.TrimSpace(r.Cells[0][1:])
	cells := append([]string{first}, r.Cells[1:]...)
	if first == "" && separator == ' ' {
		cells = cells[1:]
	}
	switch {
	case len(cells) > 1 && slices.ContainsFunc(cells, isCoordinate):
		r.Cells = cells
	// Without the space it may be a name such as #1, or a spreadsheet's error such as #N/A.
	case r.Cells[0] == "#" && separator == ' ', r.Numbers() < 2 && (len(r.Cells) == 1 || strings.HasPrefix(r.Cells[0], "# ")):
		r.Cells = nil
	}
}

func isCoordinate(cell string) bool {
	name, _ := Heading(cell)
	return name == "x" || name == "t" || name == "time"
}

// Heading returns the name and the unit of a column in lower case, from forms such as
// "X (m)", "x [m]", "x/m", "x_m" and "x in m".
func Heading(cell string) (name, unit string) {
	name = strings.ToLower(cell)
	if k := strings.IndexAny(name, "([/"); k >= 0 {
		return strings.TrimSpace(name[:k]), strings.Trim(name[k:], "()[]/ ")
	}
	words := strings.FieldsFunc(name, func(r rune) bool { return r == '_' || r == '-' || unicode.IsSpace(r) })
	if last := len(words) - 1; last > 0 && slices.Contains(units, words[last]) {
		unit, words = words[last], words[:last]
		if last > 1 && words[last-1] == "in" {
			words = words[:last-1]
		}
	}
	return strings.Join(words, " "), unit
}

var units = []string{"m", "km", "cm", "mm", "ft", "s", "sec", "ms", "msec", "us", "µs", "μs", "ns"}
