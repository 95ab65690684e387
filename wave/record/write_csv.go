package record

import (
	"io"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/swell/swell/internal/base/num"
)

// writeCSV writes a row for each time, with values in the fewest digits that read back exactly.
func (g Gather[F]) writeCSV(w io.Writer) error {
	cells := []string{"t"}
	for _, name := range g.Names() {
		cells = append(cells, textCell(name))
	}
	header := strings.Join(cells, ",")
	// Without a byte-order mark, Excel takes UTF-8 for a legacy code page.
	if utf8.RuneCountInString(header) != len(header) {
		header = "\ufeff" + header
	}
	if _, err := io.WriteString(w, header+"\n"); err != nil {
		return err
	}
	bits := 64
	if num.Single[F]() {
		bits = 32
	}
	var row []byte
	for k := range g.Traces[0] {
		// Fifteen digits hide the rounding of the product, so that 3 × 0.1 is 0.3.
		row = strconv.AppendFloat(row[:0], float64(k)*g.Interval, 'g', 15, 64)
		for _, trace := range g.Traces {
			row = strconv.AppendFloat(append(row, ','), float64(trace[k]), 'g', -1, bits)
		}
		row = append(row, '\n')
		if _, err := w.Write(row); err != nil {
			return err
		}
	}
	return nil
}

var (
	// notText matches the names that a spreadsheet may take for a formula, a number, a truth value
	// or a date, and the heading of the times.
	notText = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^\PL|^t$|(?i)^(true|false|wahr|falsch|vrai|faux)$|` +
			`^(jan|january|feb|february|mar|march|mär|mrz|apr|april|may|mai|jun|june|jul|july|aug|august|` +
			`sep|sept|september|oct|okt|october|nov|november|dec|dez|december)[ ./-]*\d[\d ,./-]*$`)
	})
	// laterFormula matches what starts a formula if a spreadsheet splits the header at semicolons.
	laterFormula = regexp.MustCompile(`;([ "]*[=+@-])`)
)

// textCell returns a name as a cell that stays text. Quotation marks do not ensure that, but a
// leading apostrophe does.
func textCell(name string) string {
	if notText().MatchString(name) {
		name = "'" + name
	}
	name = laterFormula.ReplaceAllString(name, ";'$1")
	if strings.ContainsAny(name, `,;"`) {
		return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
	}
	return name
}
