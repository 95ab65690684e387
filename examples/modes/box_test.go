package main

import (
	"encoding/json"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestModesOfABox(t *testing.T) {
	var stdout strings.Builder
	args := strings.Fields("-box 0,0,2,1 -boundary left=dirichlet -count 3 -json -out=")
	require.NoError(t, run(t.Context(), args, &stdout, io.Discard))
	var got struct{ Frequencies []float64 }
	require.NoError(t, json.Unmarshal([]byte(stdout.String()), &got))
	assert.InEpsilonSlice(t, []float64{1.0 / 8, 3.0 / 8, math.Hypot(1.0/8, 0.5)}, got.Frequencies, boxTolerance)
}
