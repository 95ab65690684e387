package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode"
)

// A value is well-formed JSON at a path such as offline.oversampling.
type value struct {
	path string
	raw  json.RawMessage
}

func (v value) name() string {
	if v.path == "" {
		return "the input"
	}
	return v.path
}

func (v value) member(key string) string { return strings.TrimPrefix(v.path+"."+key, ".") }

// mustBe returns the error for a value that is not what it should be.
func (v value) mustBe(format string, args ...any) error {
	shown := strings.Join(strings.Fields(string(v.raw)), " ")
	return fmt.Errorf("%s is %s; it must be %s", v.name(), abridge(shown), fmt.Sprintf(format, args...))
}

func abridge(s string) string {
	if short := fmt.Sprintf("%.60s", s); short != s {
		return short + "…"
	}
	return s
}

// A decoder checks a value and stores it.
type decoder func(value) error

type field struct {
	decode   decoder
	required bool
}

type fields map[string]field

func required(d decoder) field { return field{d, true} }
func optional(d decoder) field { return field{d, false} }

// fold makes words that differ in letter case or surrounding space the same.
func fold(word string) string { return strings.ToLower(strings.TrimSpace(word)) }

// decodeObject decodes each member of v by its field. Null counts as absent.
func decodeObject(v value, known fields) error {
	tokens := json.NewDecoder(bytes.NewReader(v.raw))
	if first, err := tokens.Token(); err != nil || first != json.Delim('{') {
		return v.mustBe("an object in braces")
	}
	keys, given := slices.Sorted(maps.Keys(known)), map[string]bool{}
	for tokens.More() {
		written, raw, err := nextMember(tokens)
		if err != nil {
			return err
		}
		key := fold(written)
		if _, ok := known[key]; !ok {
			return fmt.Errorf("unknown key %q in %s; %s", abridge(written), v.name(), suggest(key, keys))
		}
		if _, twice := given[key]; twice {
			return fmt.Errorf("%s is given twice; keep one", v.member(key))
		}
		if given[key] = string(raw) != "null"; given[key] {
			if err := known[key].decode(value{v.member(key), raw}); err != nil {
				return err
			}
		}
	}
	for _, key := range keys {
		if known[key].required && !given[key] {
			return fmt.Errorf("%s is missing or null; it has no default", v.member(key))
		}
	}
	return nil
}

func nextMember(tokens *json.Decoder) (key string, raw json.RawMessage, err error) {
	token, err := tokens.Token()
	if err != nil {
		return "", nil, err
	}
	key, _ = token.(string)
	err = tokens.Decode(&raw)
	return key, raw, err
}

func (v value) number() (x float64, err error) {
	if v.raw[0] == '"' {
		return 0, v.mustBe("a number, without quotes")
	}
	if json.Unmarshal(v.raw, &x) != nil {
		return 0, v.mustBe("a finite number")
	}
	return x, nil
}

func positive(dst *float64, below float64) decoder {
	return func(v value) (err error) {
		switch *dst, err = v.number(); {
		case err != nil:
			return err
		case *dst <= 0:
			return v.mustBe("positive")
		case *dst >= below:
			return v.mustBe("below %g", below)
		}
		return nil
	}
}

// maxCount is where float64 stops holding every whole number.
const maxCount = 1 << 53

// count takes a whole number in any notation, such as 1e3 or 1001.0.
func count(dst *int64, lo, hi int64) decoder {
	return func(v value) error {
		switch x, err := v.number(); {
		case err != nil:
			return err
		case x != math.Trunc(x):
			return v.mustBe("a whole number")
		case x < float64(lo):
			return v.mustBe("at least %d", lo)
		case x > float64(hi):
			return v.mustBe("at most %d", hi)
		default:
			*dst = int64(x)
			return nil
		}
	}
}

func boolean(dst *bool) decoder {
	return func(v value) error {
		if json.Unmarshal(v.raw, dst) != nil {
			return v.mustBe("true or false, without quotes")
		}
		return nil
	}
}

// fileName refuses control characters, which is what JSON makes of C:\temp\basis.
func fileName(dst *string) decoder {
	return func(v value) error {
		if json.Unmarshal(v.raw, dst) != nil {
			return v.mustBe("a file name in quotes")
		}
		if strings.ContainsFunc(*dst, unicode.IsControl) {
			return v.mustBe("a file name without control characters; double each backslash")
		}
		return nil
	}
}

// choice takes a key of options.
func choice[T any](dst *string, options map[string]T) decoder {
	return func(v value) error {
		names := slices.Sorted(maps.Keys(options))
		if json.Unmarshal(v.raw, dst) != nil {
			return v.mustBe("one of %s, in quotes", strings.Join(names, ", "))
		}
		written := *dst
		if *dst = fold(written); !slices.Contains(names, *dst) {
			return fmt.Errorf("unknown %s %q; %s", v.path, abridge(written), suggest(*dst, names))
		}
		return nil
	}
}
