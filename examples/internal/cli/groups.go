package cli

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

// byGroup collects the values of a repeatable flag, each VALUE or GROUP=VALUE.
type byGroup[V comparable] map[string]V

func defineByGroup[V comparable](f *Flags, name, usage string, parse func(string) (V, error)) byGroup[V] {
	values := byGroup[V]{}
	f.trait(name).repeatable, f.trait(name).grouped = true, true
	f.Func(name, usage, func(text string) error {
		// A name may contain '=', and so may a file's path. The shortest value that is valid counts.
		var first error
		for end := len(text); end >= 0; {
			end = strings.LastIndex(text[:end], "=")
			group := text[:max(end, 0)] // wave.Elsewhere if there is no '=' left
			if end >= 0 && strings.TrimSpace(group) == "" {
				return cmp.Or(first, errors.New("the group before '=' is missing"))
			}
			value, err := parse(strings.TrimSpace(text[end+1:]))
			if err == nil {
				return values.set(group, value)
			}
			first = cmp.Or(first, err)
		}
		return first
	})
	return values
}

func (values byGroup[V]) set(group string, value V) error {
	if old, ok := values[group]; ok && old != value {
		what := fmt.Sprintf("group %q", group)
		if group == wave.Elsewhere {
			what = "the value without a group"
		}
		return fmt.Errorf("%s is given as both %v and %v; drop one", what, old, value)
	}
	values[group] = value
	return nil
}

// respelled returns the values under the mesh's own spellings of their groups.
func (values byGroup[V]) respelled(groups []mesh.Group, dim int) (byGroup[V], error) {
	result := byGroup[V]{}
	for typed, value := range values {
		if err := result.set(spelling(groups, dim, typed), value); err != nil {
			return nil, err
		}
	}
	return result, nil
}

// spelling returns the name of the group that was typed but for surrounding spaces,
// the encoding of accents or, if that leaves no doubt, letter case. Tags and unknown
// names are for mesh.Mesh.Select to judge.
func spelling(groups []mesh.Group, dim int, typed string) string {
	visible := func(name string) string { return norm.NFC.String(strings.TrimSpace(name)) }
	for _, same := range []func(name string) bool{
		func(name string) bool { return name == typed },
		func(name string) bool { return visible(name) == visible(typed) },
		func(name string) bool { return strings.EqualFold(visible(name), visible(typed)) },
	} {
		var names []string
		for _, g := range groups {
			if g.Dim == dim && same(g.Name) {
				names = append(names, g.Name)
			}
		}
		if len(names) == 1 && typed != wave.Elsewhere {
			return names[0]
		}
	}
	return strings.TrimSpace(typed)
}
