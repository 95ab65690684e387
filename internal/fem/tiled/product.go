package tiled

import (
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/fem/lumped"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/strips"
	"github.com/swell/swell/internal/simd"
	"github.com/swell/swell/mesh"
)

// A product works in two rounds. The first multiplies each group, which completes the nodes
// inside its tiles. The second sums the skeleton from the groups' borders, in a fixed order.
type product[F mesh.Float] struct {
	*Matrix[F]
	team                *parallel.Team
	onBorders           []F
	scratch             [][]F // for each worker
	multiply, sumBorder func(worker, part int)

	x   []F
	use func(strip int, y []F)
}

// NewProduct implements [strips.Matrix].
func (a *Matrix[F]) NewProduct() strips.Product[F] {
	p := &product[F]{Matrix: a, team: parallel.NewTeam(len(a.parts)), onBorders: simd.Aligned[F](a.borders)}
	for range p.team.Workers() {
		p.scratch = append(p.scratch, simd.Aligned[F](2*a.widest))
	}
	p.multiply, p.sumBorder = p.multiplyGroups, p.sumSkeleton
	return p
}

func (p *product[F]) Team() *parallel.Team { return p.team }

func (p *product[F]) Apply(x []F, use func(strip int, y []F)) {
	p.x, p.use = x, use
	p.team.RunOn(p.multiply)
	p.team.RunOn(p.sumBorder)
}

func (p *product[F]) multiplyGroups(worker, part int) {
	for i := range p.parts[part].groups {
		g := &p.parts[part].groups[i]
		border, size := len(g.places), len(g.source)*simd.Lanes[F]()
		x, y := p.scratch[worker][:size], p.scratch[worker][size:2*size]
		simd.Gather(x[:border], p.x, g.places)
		copy(x[border:], p.x[p.layout.Starts[g.strip]:])
		clear(y)
		simd.AddElements(y, x, g.matrix, g.cells, p.nodes)
		copy(p.onBorders[g.offset:], y[:border])
		p.use(g.strip, y[border:])
	}
}

func (p *product[F]) sumSkeleton(worker, part int) {
	strip := p.parts[part].strip
	y := p.scratch[worker][:p.layout.Starts[strip+1]-p.layout.Starts[strip]]
	clear(y)
	for _, layer := range p.parts[part].layers {
		simd.AddGathered(y, p.onBorders, layer)
	}
	p.use(strip, y)
}

// Rows implements [strips.Matrix].
func (a *Matrix[F]) Rows(places []int32) *csr.Matrix[float64] {
	row := make(map[int32]int32, len(places))
	wanted := make([]bool, a.layout.Len())
	for k, place := range places {
		row[place], wanted[place] = int32(k), true
	}
	var entries csr.Triplets[float64]
	lanes, n := simd.Lanes[F](), a.nodes
	packed, matrix := make([]F, lumped.PackedLen(n)), make([]float64, n*n)
	for _, part := range a.parts {
		for _, g := range part.groups {
			for lane := range g.tiles {
				place := func(node int32) int32 {
					if entry := int(node)*lanes + lane; entry >= len(g.places) {
						return int32(a.layout.Starts[g.strip] + entry - len(g.places))
					}
					return g.places[int(node)*lanes+lane]
				}
				unpacked := false
				for i, node := range g.cells {
					if !wanted[place(node)] {
						continue
					}
					if !unpacked {
						for k := range packed {
							packed[k] = g.matrix[k*lanes+lane]
						}
						lumped.Unpack(matrix, packed, n)
						unpacked = true
					}
					for b, other := range g.cells[i-i%n:][:n] {
						entries.Add(row[place(node)], place(other), matrix[i%n*n+b])
					}
				}
			}
		}
	}
	return entries.Matrix(len(places), a.layout.Len())
}
