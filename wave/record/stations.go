package record

import (
	"errors"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/record/internal/sheet"
)

// A Station is the place of a receiver or a shot.
type Station[F mesh.Float] struct {
	// Name may be empty. The writers then call the first station r1, the second r2, and so on.
	Name string
	At   mesh.Point[F]
}

const (
	maxStations   = 100_000
	maxNameLength = 200 // bytes
)

// ReadStations reads up to 100 000 stations from a CSV file of up to 64 MiB, in the file's order.
//
// A header names the columns x, y and perhaps name, in any order and letter case, and other
// columns are ignored. Without a header the columns are x and y, with perhaps a name before or
// after them. The separator, the decimal mark and the encoding are detected, and titles and empty
// rows are skipped. An error names the line, and wraps [ErrInvalid] if the contents are at fault.
func ReadStations[F mesh.Float](path string) ([]Station[F], error) {
	return readFile(path, parseStations[F])
}

func parseStations[F mesh.Float](data []byte) ([]Station[F], error) {
	table, err := sheet.Parse(data)
	if err != nil {
		return nil, err
	}
	layout, err := findStations(table.Rows)
	if err != nil {
		return nil, err
	}
	rows := layout.rows
	if len(rows) == 0 {
		return nil, errors.New("it has a header but no stations")
	}
	if len(rows) > maxStations {
		return nil, rows[maxStations].Errorf("there are more than %d stations; divide them among several files", maxStations)
	}
	if err := checkWidth(rows, layout.width); err != nil {
		return nil, err
	}
	columns := []int{layout.x, layout.y}
	if layout.z >= 0 && slices.ContainsFunc(rows, func(r sheet.Row) bool { return r.Cell(layout.z) != "" }) {
		columns = append(columns, layout.z)
	}
	numbers, err := table.Columns(rows, columns...)
	if err != nil {
		return nil, err
	}
	stations, lines := make([]Station[F], len(rows)), map[string]int{}
	for i, row := range rows {
		s := Station[F]{row.Cell(layout.name), mesh.Point[F]{X: F(numbers[0][i].Value), Y: F(numbers[1][i].Value)}}
		switch {
		case len(numbers) > 2 && numbers[2][i].Value != numbers[2][0].Value:
			return nil, row.Errorf("z varies, but the domain is a plane; keep only the two columns that are its x and y")
		case !num.Finite(s.At.X) || !num.Finite(s.At.Y):
			return nil, row.Errorf("the position is too large for %s", num.Name[F]())
		case nameFlaw(s.Name) != "":
			return nil, row.Errorf("the name %.40q %s", s.Name, nameFlaw(s.Name))
		case layout.name == 0 && strings.HasPrefix(s.Name, "# "):
			return nil, row.Errorf("%q may be a station or a comment; remove the row or its #", s.Name)
		case i > 0 && i == len(rows)-1 && slices.Contains([]string{"total", "sum", "mean", "average"}, strings.ToLower(s.Name)):
			return nil, row.Errorf("%q seems to sum up the table; remove the row, or rename the station", s.Name)
		case s.Name != "" && lines[s.Name] != 0:
			return nil, row.Errorf("the name %q is also on line %d; give each station its own", s.Name, lines[s.Name])
		}
		stations[i], lines[s.Name] = s, row.Line
	}
	return stations, nil
}

// nameFlaw says what keeps a name from being written, if anything does.
func nameFlaw(name string) string {
	switch {
	case !utf8.ValidString(name):
		return "is in an unknown code page; save the file as CSV in UTF-8"
	case strings.ContainsFunc(name, unicode.IsControl):
		return "has a line break or another control character; remove it"
	case len(name) > maxNameLength:
		return "is longer than 200 bytes; shorten it"
	}
	return ""
}

func checkWidth(rows []sheet.Row, width int) error {
	for _, row := range rows {
		if len(row.Cells) > width {
			return row.Errorf("it has %d cells and the table has %d columns; if the numbers have decimal commas, separate them by semicolons", len(row.Cells), width)
		}
	}
	return nil
}

// A stationLayout says where a table holds its stations. A missing column is -1.
type stationLayout struct {
	rows                 []sheet.Row
	x, y, z, name, width int
}

// nameHeadings are the headings of a column of names, the most telling first.
var nameHeadings = []string{"name", "station name", "receiver name", "shot name", "station", "receiver", "shot", "source", "label", "station id", "id"}

func findStations(rows []sheet.Row) (stationLayout, error) {
	for i, row := range rows {
		if len(row.Cells) < 2 || len(headed(row, "x")) == 0 || len(headed(row, "y", "z")) == 0 {
			continue
		}
		layout, err := stationHeader(row)
		if err != nil {
			return layout, err
		}
		for _, above := range rows[:i] {
			if sheet.IsNumber(above.Cell(layout.x)) && sheet.IsNumber(above.Cell(layout.y)) {
				return layout, above.Errorf("it looks like a station, but the header is on line %d; put the header first", row.Line)
			}
		}
		layout.rows = rows[i+1:]
		return layout, nil
	}

	// Without a header, only a single cell of text can be told from a station with a slip in it.
	const cure = "add a header with the columns x, y and perhaps name"
	start := slices.IndexFunc(rows, func(r sheet.Row) bool {
		return len(r.Cells) > 1 || !strings.ContainsFunc(r.Cells[0], unicode.IsLetter)
	})
	if start < 0 {
		return stationLayout{}, errors.New("no row has an x and a y; separate them by commas, semicolons or tabs")
	}
	first := rows[start]
	layout := stationLayout{rows: rows[start:], x: 0, y: 1, z: -1, name: 2, width: 3}
	switch {
	case first.Numbers() < 2:
		return layout, first.Errorf("%.60q is neither a station nor a header that names x and y; correct it, or %s", strings.Join(first.Cells, " "), cure)
	case len(first.Cells) > 3 || first.Numbers() > 2:
		return layout, first.Errorf("it is not clear which of the %d columns are x and y; %s", len(first.Cells), cure)
	case !sheet.IsNumber(first.Cells[0]):
		layout.name, layout.x, layout.y = 0, 1, 2
	case len(first.Cells) == 2:
		layout.width = 2
	}
	return layout, nil
}

// headed returns the columns whose heading is one of the names.
func headed(header sheet.Row, names ...string) (columns []int) {
	for column, cell := range header.Cells {
		if name, _ := sheet.Heading(cell); slices.Contains(names, name) {
			columns = append(columns, column)
		}
	}
	return columns
}

func stationHeader(header sheet.Row) (stationLayout, error) {
	var err error
	find := func(names ...string) int {
		for _, name := range names {
			columns := headed(header, name)
			if len(columns) > 1 {
				err = header.Errorf("columns %d and %d are both headed %s; remove or rename one", columns[0]+1, columns[1]+1, name)
			}
			if len(columns) > 0 {
				return columns[0]
			}
		}
		return -1
	}
	layout := stationLayout{x: find("x"), y: find("y", "z"), z: find("z"), name: find(nameHeadings...), width: len(header.Cells)}
	if layout.z == layout.y {
		layout.z = -1
	}
	_, xUnit := sheet.Heading(header.Cell(layout.x))
	if _, yUnit := sheet.Heading(header.Cell(layout.y)); xUnit != yUnit && xUnit != "" && yUnit != "" {
		return layout, header.Errorf("x is in %.20q and y in %.20q; give both in the unit of the mesh", xUnit, yUnit)
	}
	return layout, err
}
