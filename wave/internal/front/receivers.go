package front

import (
	"slices"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/simd"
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
	values     []F             // of the unknowns, for each step of a batch
	panel      [][batchSteps]F // the same by unknown
	slots      []int32         // 0, 1, 2 and so on
	sums       [batchSteps]F
}

// batchSteps is the number of steps that are weighed together. A step drives the weights and the
// traces out of the cache, so they are fetched once for many.
const batchSteps = simd.PanelWidth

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
	r.panel = make([][batchSteps]F, len(r.unknowns))
	for i := range r.unknowns {
		r.slots = append(r.slots, int32(i))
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
	if row < batchSteps-1 && step < len(r.Traces[0])-1 {
		return
	}
	for j := range row + 1 {
		for i, value := range r.values[j*n:][:n] {
			r.panel[i][j] = value
		}
	}
	for k, trace := range r.Traces {
		point, c := k/r.components, k%r.components
		lo, hi := r.probe.RowStart[point], r.probe.RowStart[point+1]
		simd.PanelRow(&r.sums, r.probe.Col[lo:hi], r.probe.Val[lo:hi], r.slots[c:], r.panel)
		for j, sum := range r.sums[:row+1] {
			trace[step-row+j] += sum
		}
	}
}
