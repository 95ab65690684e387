package parallel

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestDivideSharesTheProcessors(t *testing.T) {
	workers := func() int {
		team := NewTeam(1 << 10)
		defer team.Close()
		return team.Workers()
	}
	all := Processors()
	undo := Divide(all)
	assert.Equal(t, 1, workers())
	undo()
	assert.Equal(t, all, workers())
}
