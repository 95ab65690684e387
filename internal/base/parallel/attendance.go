package parallel

import "time"

const (
	roundsPerReview = 512
	shortestRest    = 4 * time.Millisecond
	longestRest     = 512 * time.Millisecond
)

// An attendance counts the rounds in which a helper got a part. On a processor of
// its own, that is nearly all of them. On a crowded machine it misses most, and
// often spins on the very processor that the caller is waiting for.
type attendance struct {
	rounds, helped int64         // since the last review
	rest           time.Duration // the length of the last rest, or zero after good attendance
}

// note records that some rounds have passed, and whether the helper had a part in the
// last. It returns how long the helper should rest. The first rest is short, since a
// single interruption can cause it, and they double while the crowding lasts.
func (a *attendance) note(rounds int64, helped bool) (rest time.Duration) {
	if a.rounds += rounds; helped {
		a.helped++
	}
	if a.rounds < roundsPerReview {
		return 0
	}
	if 2*a.helped < a.rounds {
		rest = min(max(2*a.rest, shortestRest), longestRest)
	}
	*a = attendance{rest: rest}
	return rest
}
