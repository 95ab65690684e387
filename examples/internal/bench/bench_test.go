package main

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTargetsJudgeGainsAndCosts(t *testing.T) {
	gain, cost := target{3, 8}, target{900, 240}
	for _, c := range []struct {
		target target
		x      float64
		want   string
	}{
		{gain, 2.9, "**missed**"}, {gain, 3, "met"}, {gain, 9, "goal met"}, {gain, math.NaN(), "–"},
		{cost, 901, "**missed**"}, {cost, 500, "met"}, {cost, 200, "goal met"},
		{target{must: 3}, 100, "met"}, {target{}, 1, ""},
	} {
		assert.Equal(t, c.want, c.target.cells(c.x, whole)[2], "%v", c)
	}
}

func TestWrongTracesAreRefused(t *testing.T) {
	w, err := (&bench{root: "../../.."}).readWedge()
	require.NoError(t, err)
	at, traces, err := w.readTraces("../../../testdata/wedge/rigid.csv")
	require.NoError(t, err)
	for i := range traces[1] {
		traces[1][i] *= 1.01
	}
	miss, err := w.verify(at, traces, wedgeBound)
	assert.Error(t, err)
	assert.InEpsilon(t, 0.01, miss, 1e-6)
}
