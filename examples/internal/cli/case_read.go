package cli

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/pelletier/go-toml/v2"
	"golang.org/x/text/encoding"
	textunicode "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/swell/swell/examples/internal/typo"
)

const maxCaseBytes = 16 << 20

// readCase sets the flags that the case file gives and the command line does not.
func (f *Flags) readCase() error {
	file, err := os.Open(f.casePath)
	if err != nil {
		return fmt.Errorf("-case: %w", err)
	}
	defer file.Close()
	decoded := transform.NewReader(file, textunicode.BOMOverride(encoding.Nop.NewDecoder()))
	text, err := io.ReadAll(io.LimitReader(decoded, maxCaseBytes+1))
	if err != nil {
		return fmt.Errorf("-case: %w", err)
	}
	if len(text) > maxCaseBytes {
		return fmt.Errorf("-case %s has more than %d MiB; is it a case file?", f.casePath, maxCaseBytes>>20)
	}
	// Links are resolved, since ".." after a link to a folder is not what it seems.
	path, err := filepath.EvalSymlinks(f.casePath)
	if err != nil { // A pipe has no folder.
		path = ""
	}
	if err := f.applyCase(string(text), filepath.Dir(path)); err != nil {
		return fmt.Errorf("%s: %w", f.casePath, err)
	}
	return nil
}

func (f *Flags) applyCase(text, folder string) error {
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text)
	var values map[string]any
	if err := toml.Unmarshal([]byte(text), &values); err != nil {
		return explainSyntax(text, err)
	}
	typed := maps.Clone(f.given)
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if err := f.applyKey(typed, key, values[key], folder); err != nil {
			return fmt.Errorf("%s%w", lineOfKey(text, key), err)
		}
	}
	return nil
}

func (f *Flags) applyKey(typed map[string][]string, key string, value any, folder string) error {
	fl := f.Lookup(key)
	if key == "case" {
		return errors.New("a case file cannot name another")
	}
	if reason, ok := f.refused[key]; ok {
		return fmt.Errorf("the key %q does not apply: %s", key, reason)
	}
	if fl == nil {
		var keys []string
		f.VisitAll(func(fl *flag.Flag) { keys = append(keys, fl.Name) })
		return fmt.Errorf("the key %.40q is unknown; did you mean %q?", key, typo.Nearest(strings.ToLower(fmt.Sprintf("%.40s", key)), keys))
	}
	texts, err := f.flagTexts(fl, value)
	if err != nil {
		return fmt.Errorf("%s: %w", key, err)
	}
	for _, text := range texts {
		if strings.ContainsFunc(text, unicode.IsControl) {
			return fmt.Errorf("%s: %.80q has a control character; put a path with backslashes in 'single quotes'", key, text)
		}
		prefix, path := f.trait(key).splitPath(text, folder)
		if text = prefix + within(folder, path); f.overridden(typed, key, text) {
			continue
		}
		if err := f.Set(key, text); err != nil {
			return fmt.Errorf("invalid value %.80q for %s: %w", text, key, err)
		}
		f.note(key, text)
	}
	return nil
}

// flagTexts returns a TOML value as it would be typed, once for each time that the flag is given.
func (f *Flags) flagTexts(fl *flag.Flag, value any) (texts []string, err error) {
	t := f.trait(fl.Name)
	form, _ := flag.UnquoteUsage(fl)
	switch value := value.(type) {
	case string:
		return []string{value}, nil
	case bool, int64:
		return []string{fmt.Sprint(value)}, nil
	case float64:
		return []string{strconv.FormatFloat(value, 'g', -1, 64)}, nil
	case map[string]any:
		if !t.grouped {
			return nil, errors.New("it takes no groups, so it cannot be a table")
		}
		for _, group := range slices.Sorted(maps.Keys(value)) {
			inner, err := f.flagTexts(fl, value[group])
			if err != nil {
				return nil, err
			}
			for _, text := range inner {
				texts = append(texts, strings.TrimPrefix(group+"="+text, "="))
			}
		}
		return texts, nil
	case []any:
		// A list of numbers is one value for a flag whose form is like X,Y.
		isTuple := len(value) > 0 && strings.Contains(form, ",")
		for _, item := range value {
			inner, err := f.flagTexts(fl, item)
			if err != nil {
				return nil, err
			}
			texts = append(texts, inner...)
			switch item.(type) {
			case int64, float64:
			default:
				isTuple = false
			}
		}
		if isTuple {
			return []string{strings.Join(texts, ",")}, nil
		}
		if len(texts) > 1 && !t.repeatable {
			return nil, fmt.Errorf("it takes one value, not %d", len(texts))
		}
		return texts, nil
	}
	return nil, errors.New("a date or a time of day is not a value of it; put text in quotes")
}

// lineOfKey returns the place of a key as the start of a message, or nothing if it is not plain to see.
func lineOfKey(text, key string) string {
	pattern, err := regexp.Compile(`(?m)^[ \t\["']*` + regexp.QuoteMeta(key) + `["' \t]*[=.\]]`)
	if err != nil {
		return ""
	}
	if at := pattern.FindStringIndex(text); at != nil {
		return fmt.Sprintf("line %d: ", 1+strings.Count(text[:at[0]], "\n"))
	}
	return ""
}

// explainSyntax adds the line, and the likely cure, to an error of the TOML decoder.
func explainSyntax(text string, err error) error {
	var syntax *toml.DecodeError
	if !errors.As(err, &syntax) {
		return err
	}
	row, _ := syntax.Position()
	lines := strings.Split(text, "\n")
	line := strings.TrimSpace(lines[max(0, min(row, len(lines))-1)])
	cure := `a line is like end = 0.5, physics = "sound" or source = [1.5, 2], and gives each key once`
	switch {
	case strings.ToValidUTF8(line, "") != line || strings.Contains(line, "\x00"):
		cure = "save the file as UTF-8"
	case strings.Contains(line, `\`):
		cure = "put a path with backslashes in 'single quotes'"
	case strings.ContainsAny(line, "“”„‘’"):
		cure = "use straight quotation marks"
	}
	return fmt.Errorf("line %d, %.60q: %w; %s", row, line, err, cure)
}
