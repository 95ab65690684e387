package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// A share is part number index, from 1, of count parts. It has every count-th shot, so that the parts
// are alike in size, and it does not depend on what is done already, so that tasks need not agree
// on that.
type share struct{ index, count int }

func (s share) has(shot int) bool { return (shot-1)%s.count == s.index-1 }

func (s *share) set(text string) error {
	i, n, _ := strings.Cut(text, "/")
	index, errIndex := strconv.Atoi(strings.TrimSpace(i))
	count, errCount := strconv.Atoi(strings.TrimSpace(n))
	if errIndex != nil || errCount != nil || index < 1 || index > count {
		return errors.New("write it as I/N with I from 1 to N, such as 2/3")
	}
	*s = share{index, count}
	return nil
}

// slurmShare returns the share of this task of a job array, or the whole outside one.
func slurmShare(getenv func(string) string) (share, error) {
	if getenv("SLURM_ARRAY_TASK_ID") == "" {
		return share{1, 1}, nil
	}
	var id, first, last, count int
	for _, variable := range []struct {
		name  string
		value *int
	}{{"ID", &id}, {"MIN", &first}, {"MAX", &last}, {"COUNT", &count}} {
		var err error
		name := "SLURM_ARRAY_TASK_" + variable.name
		if *variable.value, err = strconv.Atoi(getenv(name)); err != nil {
			return share{}, fmt.Errorf("this is a task of a job array, but %s is %q; give -share I/N", name, getenv(name))
		}
	}
	if count == 1 {
		return share{1, 1}, nil
	}
	// A task is not told the numbers of the others, so it knows its place only if they are evenly
	// spaced.
	if count > 1 && first <= id && id <= last {
		if step := (last - first) / (count - 1); step > 0 && first+step*(count-1) == last && (id-first)%step == 0 {
			return share{(id-first)/step + 1, count}, nil
		}
	}
	return share{}, fmt.Errorf("the %d tasks of the job array from %d to %d are not evenly spaced; submit it as --array=1-%d, or give -share I/N", count, first, last, count)
}
