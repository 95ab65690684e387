package sheet

import (
	"math"
	"strconv"
	"strings"
)

// IsNumber reports whether a cell is a finite number with either decimal mark.
func IsNumber(cell string) bool {
	if _, ok := parse(cell, "."); ok {
		return true
	}
	_, ok := parse(cell, ",")
	return ok
}

// A Number is the value of a cell.
type Number struct {
	Value float64
	// LastPlace is the worth of the last digit, which bounds the rounding of the value.
	LastPlace float64
}

// parse reads a number with the given decimal mark. The other mark, a space or an apostrophe
// may group its digits by threes.
func parse(cell, mark string) (Number, bool) {
	cell = strings.Replace(cell, "−", "-", 2)
	sign, exponent := "", ""
	if strings.HasPrefix(cell, "-") || strings.HasPrefix(cell, "+") {
		sign, cell = cell[:1], cell[1:]
	}
	power := 0
	if k := strings.IndexAny(cell, "eEdD"); k >= 0 { // Fortran writes 1.5D+00.
		var err error
		if power, err = strconv.Atoi(cell[k+1:]); err != nil {
			return Number{}, false
		}
		cell, exponent = cell[:k], "e"+cell[k+1:]
	}
	whole, fraction, marked := strings.Cut(cell, mark)
	// A comma at either end is a separator, as in "1, 2".
	if marked && mark == "," && (whole == "" || fraction == "") {
		return Number{}, false
	}
	if !isDigits(whole) {
		whole = ungroup(whole)
	}
	if !isDigits(whole) || !isDigits(fraction) {
		return Number{}, false
	}
	value, err := strconv.ParseFloat(sign+whole+"."+fraction+exponent, 64)
	return Number{value, math.Pow10(power - len(fraction))}, err == nil
}

func isDigits(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r < '0' || r > '9' })
}

// ungroup removes the marks between thousands, or returns s if they are not in their places.
func ungroup(s string) string {
	for _, mark := range []string{",", ".", " ", "\u00a0", "\u202f", "'", "’"} {
		first := strings.Index(s, mark)
		if first < 1 || first > 3 || s[0] == '0' {
			continue
		}
		for group := range strings.SplitSeq(s[first+len(mark):], mark) {
			if len(group) != 3 {
				return s
			}
		}
		return strings.ReplaceAll(s, mark, "")
	}
	return s
}

// Columns returns the numbers in some columns of the rows, by column.
//
// All have the same decimal mark. A cell such as 1.234 can be read with either, so another cell
// must show which it is, unless the separator does.
func (s *Sheet) Columns(rows []Row, columns ...int) ([][]Number, error) {
	type place struct {
		row  Row
		cell string
	}
	var point, comma, doubt *place // the first cell that needs each mark, and that fits both
	for _, row := range rows {
		for _, column := range columns {
			cell := row.Cell(column)
			withPoint, fitsPoint := parse(cell, ".")
			withComma, fitsComma := parse(cell, ",")
			switch {
			case cell == "":
				return nil, row.Errorf("column %d is empty; it needs a number", column+1)
			case !fitsPoint && !fitsComma:
				return nil, row.Errorf("%.40q in column %d is not a finite number", cell, column+1)
			case !fitsComma && point == nil:
				point = &place{row, cell}
			case !fitsPoint && comma == nil:
				comma = &place{row, cell}
			case fitsPoint && fitsComma && withPoint.Value != withComma.Value && (doubt == nil || !s.settles(cell) && s.settles(doubt.cell)):
				doubt = &place{row, cell}
			}
			if point != nil && comma != nil {
				return nil, row.Errorf("%.40q on line %d has a decimal point and %.40q on line %d a decimal comma; use one of them throughout",
					point.cell, point.row.Line, comma.cell, comma.row.Line)
			}
		}
	}
	mark := "."
	switch {
	case comma != nil:
		mark = ","
	case point != nil || doubt == nil:
	case !s.settles(doubt.cell):
		return nil, doubt.row.Errorf("the mark in %.40q may set off decimals or thousands; save the numbers without marks for thousands, or with a fourth decimal", doubt.cell)
	case s.separator == ';':
		mark = ","
	}
	numbers := make([][]Number, len(columns))
	for k, column := range columns {
		numbers[k] = make([]Number, len(rows))
		for i, row := range rows {
			numbers[k][i], _ = parse(row.Cell(column), mark) // Every cell fits the mark.
		}
	}
	return numbers, nil
}

// settles reports whether the separator shows that the mark in a cell is decimal. Spreadsheets
// use semicolons where decimals have commas, and tabs anywhere.
func (s *Sheet) settles(cell string) bool {
	if strings.Contains(cell, ",") {
		return s.separator == ';'
	}
	return s.separator == ',' || s.separator == ' '
}
