package cli

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/swell/swell/mesh"
)

// ParseNumber reads a finite number. It refuses a comma, since 1,500 means two
// things.
func ParseNumber(text string) (float64, error) {
	text = strings.ReplaceAll(strings.TrimSpace(text), "−", "-")
	x, err := strconv.ParseFloat(text, 64)
	switch {
	case strings.Contains(text, ","):
		return 0, fmt.Errorf("%q has a comma; write numbers with a decimal point and no thousands separator", text)
	case errors.Is(err, strconv.ErrSyntax):
		return 0, fmt.Errorf("%q is not a number", text)
	case math.IsNaN(x) || math.IsInf(x, 0):
		return 0, fmt.Errorf("%q is not a finite number", text)
	}
	return x, nil
}

// ParsePositive reads a finite number above zero.
func ParsePositive(text string) (float64, error) {
	x, err := ParseNumber(text)
	if err == nil && x <= 0 {
		return 0, errors.New("it must be positive")
	}
	return x, err
}

func parseNonNegative(text string) (float64, error) {
	x, err := ParseNumber(text)
	if err == nil && x < 0 {
		return 0, errors.New("it must not be negative")
	}
	return x, err
}

// parseCount reads a whole number from lo to hi, also as 1e3 or 1001.0.
func parseCount(text string, lo, hi int) (int, error) {
	x, err := ParseNumber(text)
	switch {
	case err != nil:
		return 0, err
	case x != math.Trunc(x):
		return 0, errors.New("it must be a whole number")
	case 0 < x && x < 1000 && strings.HasSuffix(strings.TrimSpace(text), ".000"):
		return 0, fmt.Errorf("the point may separate thousands; write %.0f or %.0f000", x, x)
	case x < float64(lo) || x > float64(hi):
		return 0, fmt.Errorf("it must be from %d to %d", lo, hi)
	}
	return int(x), nil
}

// parseNumbers reads from least to most numbers between commas, in the given form.
func parseNumbers(text, form string, least, most int) (numbers []float64, err error) {
	parts := strings.Split(strings.NewReplacer("(", "", ")", "").Replace(text), ",")
	if len(parts) < least || len(parts) > most || strings.Contains(text, ";") {
		return nil, fmt.Errorf("write it as %s, with decimal points, and in quotes if it has spaces", form)
	}
	numbers = make([]float64, len(parts))
	for k, part := range parts {
		if numbers[k], err = ParseNumber(part); err != nil {
			return nil, err
		}
	}
	return numbers, nil
}

// ParsePoint reads X,Y, with or without spaces and parentheses.
func ParsePoint(text string) (p mesh.Point[float64], err error) {
	parts := strings.Split(strings.Trim(strings.TrimSpace(text), "()"), ",")
	switch {
	case len(parts) > 2:
		return p, errors.New("a point is X,Y with one comma; write decimals with a point, not a comma, and leave out Z")
	case len(parts) < 2 || strings.Contains(text, ";"):
		return p, errors.New("a point is X,Y with decimal points, such as 1.5,2")
	case strings.TrimSpace(parts[1]) == "":
		return p, errors.New("the second number is missing; quote the point or drop the space after its comma")
	}
	if p.X, err = ParseNumber(parts[0]); err == nil {
		p.Y, err = ParseNumber(parts[1])
	}
	return p, err
}

// Narrow returns a point of the flags in the precision of the run.
func Narrow[F mesh.Float](p mesh.Point[float64]) mesh.Point[F] {
	return mesh.Point[F]{X: F(p.X), Y: F(p.Y)}
}

// ParseLine reads X0,Y0,X1,Y1,N and returns N evenly spaced points, with both ends.
func ParseLine(text string) ([]mesh.Point[float64], error) {
	const mostPoints = 100_000
	x, err := parseNumbers(text, "X0,Y0,X1,Y1,N", 5, 5)
	if err != nil {
		return nil, err
	}
	n, err := parseCount(fmt.Sprint(x[4]), 2, mostPoints)
	if err != nil {
		return nil, fmt.Errorf("the count N: %w", err)
	}
	if x[0] == x[2] && x[1] == x[3] {
		return nil, errors.New("the two ends are the same")
	}
	points := make([]mesh.Point[float64], n)
	for k := range points {
		points[k] = mesh.Point[float64]{X: x[0] + (x[2]-x[0])*float64(k)/float64(n-1), Y: x[1] + (x[3]-x[1])*float64(k)/float64(n-1)}
	}
	points[n-1] = mesh.Point[float64]{X: x[2], Y: x[3]}
	return points, nil
}
