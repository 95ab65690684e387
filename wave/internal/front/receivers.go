package front

import (
	"slices"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
)

// Receivers records the states of a run at some points. Neighbours share most of their unknowns,
// and each of those is read only once.
type Receivers[F mesh.Float] struct {
	// Traces holds each component of each point in turn. It is whole after the last step.
	Traces [][]F

	components int
	probe      *assembly.Matrix[F] // its columns are where the nodes start in unknowns
	unknowns   []int32
	values     []F // of the unknowns, for each step of a batch
}

// batchSteps is the number of steps that are weighed together. A step drives the weights and the
// traces out of the cache, so they are fetched once for many.
const batchSteps = 16

// NewReceivers returns the receivers at the points, for a solution with so many components at each
// node of the space, and a run of so many steps.
func NewReceivers[F mesh.Float](space assembly.Space[F], points []mesh.Point[F], components, steps int) (*Receivers[F], error) {
	probe, err := assembly.Probe(space, points)
	if err != nil {
		return nil, err
	}
	nodes := slices.Compact(slices.Sorted(slices.Values(probe.Col)))
	r := &Receivers[F]{components: components, probe: probe, values: make([]F, batchSteps*components*len(nodes))}
	for range components * len(points) {
		r.Traces = append(r.Traces, make([]F, steps+1))
	}
	for k, node := range probe.Col {
		position, _ := slices.BinarySearch(nodes, node)
		probe.Col[k] = int32(components * position)
	}
	for _, node := range nodes {
		for c := range int32(components) {
			r.unknowns = append(r.unknowns, int32(components)*node+c)
		}
	}
	return r, nil
}

// Record adds the values of a state to the traces. It must be called for each step in order.
func (r *Receivers[F]) Record(step int, state timestep.State[F]) {
	n, row := len(r.unknowns), step%batchSteps
	if n == 0 {
		return
	}
	state.Values(r.values[row*n:][:n], r.unknowns)
	if row == batchSteps-1 || step == len(r.Traces[0])-1 {
		for k, trace := range r.Traces {
			r.weigh(trace[step-row:step+1], k/r.components, k%r.components)
		}
	}
}

// weigh adds component c at receiver k to the samples of a batch.
func (r *Receivers[F]) weigh(samples []F, k, c int) {
	var sums [batchSteps]F
	lo, hi, n := r.probe.RowStart[k], r.probe.RowStart[k+1], len(r.unknowns)
	weights := r.probe.Val[lo:hi]
	for i, start := range r.probe.Col[lo:hi] {
		weight, values := weights[i], r.values[int(start)+c:]
		for row := range sums {
			sums[row] += weight * values[row*n]
		}
	}
	for row := range samples {
		samples[row] += sums[row]
	}
}
