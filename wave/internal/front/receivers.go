package front

import (
	"slices"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
)

// Receivers evaluates the states of a run at some points. Neighbours share most of their unknowns,
// and each of those is read only once.
type Receivers[F mesh.Float] struct {
	probe    *assembly.Matrix[F] // its columns are where the nodes start in values
	unknowns []int32
	values   []F
}

// NewReceivers returns the receivers at the points, for a solution with so many components at each
// node of the space.
func NewReceivers[F mesh.Float](space assembly.Space[F], points []mesh.Point[F], components int) (*Receivers[F], error) {
	probe, err := assembly.Probe(space, points)
	if err != nil {
		return nil, err
	}
	nodes := slices.Compact(slices.Sorted(slices.Values(probe.Col)))
	r := &Receivers[F]{probe: probe, values: make([]F, components*len(nodes))}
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

// Read takes the unknowns from a state.
func (r *Receivers[F]) Read(state timestep.State[F]) {
	if len(r.unknowns) > 0 {
		state.Values(r.values, r.unknowns)
	}
}

// Value returns component c at receiver k, of the state that was read last.
func (r *Receivers[F]) Value(k, c int) (sum F) {
	lo, hi := r.probe.RowStart[k], r.probe.RowStart[k+1]
	weights := r.probe.Val[lo:hi]
	for i, start := range r.probe.Col[lo:hi] {
		sum += weights[i] * r.values[int(start)+c]
	}
	return sum
}
