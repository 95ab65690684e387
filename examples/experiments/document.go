package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"github.com/swell/swell/internal/files/text"
)

// maxInputBytes is a thousand times the size of an input with every key.
const maxInputBytes = 1 << 20

// readDocument returns the one JSON value that r holds, in any Unicode encoding.
func readDocument(r io.Reader) (value, error) {
	data, err := readText(r)
	if err != nil {
		return value{}, err
	}
	var raw json.RawMessage
	var syntax *json.SyntaxError
	decoder := json.NewDecoder(bytes.NewReader(data))
	switch err := decoder.Decode(&raw); {
	case errors.Is(err, io.EOF):
		return value{}, errors.New("the input is empty; give a JSON object on standard input, as -h shows")
	case errors.As(err, &syntax):
		at := int(syntax.Offset) - 1
		return value{}, fmt.Errorf("the input is not JSON at %s: %w%s", place(data, at), err, hint(data, at))
	case err != nil:
		return value{}, errors.New("the input ends inside a JSON value; a closing brace or quote is missing")
	}
	if rest := bytes.TrimSpace(data[decoder.InputOffset():]); len(rest) > 0 {
		return value{}, fmt.Errorf("there is more after the JSON value, at %s; give one object for each run", place(data, bytes.LastIndex(data, rest)))
	}
	return value{raw: raw}, nil
}

func readText(r io.Reader) ([]byte, error) {
	decoded, err := text.NewReader(r)
	if err != nil {
		return nil, fmt.Errorf("reading the input: %w", err)
	}
	data, err := io.ReadAll(io.LimitReader(decoded, maxInputBytes+1))
	if err != nil {
		return nil, fmt.Errorf("reading the input: %w", err)
	}
	if len(data) > maxInputBytes {
		return nil, fmt.Errorf("the input is over %d bytes long; give the JSON of one experiment", maxInputBytes)
	}
	for at := 0; at < len(data); {
		r, size := utf8.DecodeRune(data[at:])
		if r == utf8.RuneError && size == 1 {
			return nil, fmt.Errorf("the input is not Unicode at %s; save it as UTF-8", place(data, at))
		}
		at += size
	}
	return data, nil
}

// place names the line and column of data[at].
func place(data []byte, at int) string {
	before := data[:at]
	column := utf8.RuneCount(before[bytes.LastIndexByte(before, '\n')+1:])
	return fmt.Sprintf("line %d, column %d", bytes.Count(before, []byte("\n"))+1, column+1)
}

// hint names the likely cause of a syntax error at data[at], if there is one.
func hint(data []byte, at int) string {
	r, _ := utf8.DecodeRune(data[at:])
	afterComma := bytes.HasSuffix(bytes.TrimSpace(data[:at]), []byte(","))
	switch {
	case bytes.HasSuffix(data[:at], []byte(`\`)):
		return "; double each backslash in a file name"
	case r == '/' || r == '#':
		return "; JSON has no comments"
	case r == '\'' || r == '“' || r == '”':
		return `; JSON takes straight double quotes`
	case r == 'T' || r == 'F':
		return "; write true and false in lower case"
	case r == '}' && afterComma:
		return "; drop the comma before it"
	case '0' <= r && r <= '9' && afterComma:
		return "; write numbers with a decimal point and no thousands separator"
	case r >= utf8.RuneSelf:
		return fmt.Sprintf("; the character is %#U", r)
	}
	return ""
}
