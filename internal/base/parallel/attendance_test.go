package parallel

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestAHelperRestsWhileItMissesMostRounds(t *testing.T) {
	var a attendance
	// play lets the helper see one round in every stride, for some reviews.
	play := func(reviews, stride int64, helped bool) (rests []time.Duration) {
		for range reviews * roundsPerReview / stride {
			if rest := a.note(stride, helped); rest > 0 {
				rests = append(rests, rest/time.Millisecond)
			}
		}
		return rests
	}
	assert.Empty(t, play(10, 1, true))
	assert.Equal(t, []time.Duration{4, 8, 16, 32, 64, 128, 256, 512, 512}, play(9, 4, true))
	assert.Empty(t, play(1, 2, true))
	assert.Equal(t, []time.Duration{4, 8}, play(2, 1, false), "it comes too late for a part")
}
