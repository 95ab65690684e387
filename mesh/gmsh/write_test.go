package gmsh_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/mesh/gmsh"
)

type format struct {
	version string
	order   binary.AppendByteOrder // nil for text
	long    int                    // the bytes in a count
}

func (f format) String() string {
	if f.order == nil {
		return f.version + ",text"
	}
	return fmt.Sprintf("%s,%v,%d", f.version, f.order, f.long)
}

// formats includes those that Gmsh writes only on other machines or in old releases.
var formats = []format{
	{"2.2", nil, 8}, {"4", nil, 8}, {"4.1", nil, 8},
	{"2.2", binary.LittleEndian, 8}, {"2.2", binary.BigEndian, 8},
	{"4", binary.LittleEndian, 4}, {"4", binary.LittleEndian, 8}, {"4", binary.BigEndian, 8},
	{"4.1", binary.BigEndian, 4}, {"4.1", binary.BigEndian, 8}, {"4.1", binary.LittleEndian, 8},
}

func TestRoundTrip(t *testing.T) { prop.Check(t, roundTrip[float32], roundTrip[float64]) }

func roundTrip[F mesh.Float](t *rapid.T) {
	m := testmesh.Mesh[F](t, 5)
	want, err := mesh.New(m.Vertices(), m.Triangles(), m.Groups()...)
	require.NoError(t, err)
	order := prop.Rand(t).Perm(len(m.Vertices()))
	stride := rapid.SampledFrom([]int{1, 40, 10_000_000}).Draw(t, "stride")
	for _, form := range formats {
		got, err := gmsh.Read[F](bytes.NewReader(write(m, form, func(v int32) uint64 { return uint64(1 + stride*order[v]) })))
		require.NoError(t, err, form)
		assertSame(t, want, got)
	}
}

func consecutive(vertex int32) uint64 { return uint64(vertex) + 1 }

type writer struct {
	format
	out []byte
}

func (w *writer) text(format string, args ...any) { w.out = fmt.Appendf(w.out, format, args...) }

func (w *writer) put(size int, values ...uint64) {
	for _, v := range values {
		switch {
		case w.order == nil:
			w.text("%d ", v)
		case size == 4:
			w.out = w.order.AppendUint32(w.out, uint32(v))
		default:
			w.out = w.order.AppendUint64(w.out, v)
		}
	}
}

func (w *writer) tags(values ...uint64) {
	if w.version == "4.1" {
		w.put(w.long, values...)
	} else {
		w.put(4, values...)
	}
}

func (w *writer) reals(values ...float64) {
	for _, x := range values {
		if w.order == nil {
			w.text("%v ", x)
		} else {
			w.put(8, math.Float64bits(x))
		}
	}
}

func (w *writer) endLine() {
	if w.order == nil {
		w.text("\n")
	}
}

// A block is the elements of an entity. All are in one group, or none.
type block struct {
	dim, group uint64
	elements   [][]uint64
}

// write lists all triangles of m, and then the members of each group again.
func write[F mesh.Float](m *mesh.Mesh[F], form format, tag func(vertex int32) uint64) []byte {
	triangle := func(z [3]int32) []uint64 { return []uint64{tag(z[0]), tag(z[1]), tag(z[2])} }
	blocks := []block{{dim: 2}}
	for _, z := range m.Triangles() {
		blocks[0].elements = append(blocks[0].elements, triangle(z))
	}
	w := &writer{format: form}
	w.header()
	w.text("$PhysicalNames\n%d\n", len(m.Groups()))
	for _, g := range m.Groups() {
		w.text("%d %d %q\n", g.Dim, g.Tag, g.Name)
		b := block{dim: uint64(g.Dim), group: uint64(g.Tag)}
		for _, e := range g.Edges {
			b.elements = append(b.elements, []uint64{tag(e[0]), tag(e[1])})
		}
		for _, t := range g.Triangles {
			b.elements = append(b.elements, triangle(m.Triangles()[t]))
		}
		blocks = append(blocks, b)
	}
	w.text("$EndPhysicalNames\n$Unknown\n\x00\xff$Nodes\r$End\n$EndUnknown\n")
	w.entities(blocks)
	tags, positions := make([]uint64, len(m.Vertices())), make([][2]float64, len(m.Vertices()))
	for v, p := range m.Vertices() {
		tags[v], positions[v] = tag(int32(v)), [2]float64{float64(p.X), float64(p.Y)}
	}
	w.nodes(tags, positions)
	w.elements(blocks)
	return w.out
}

func (w *writer) header() {
	size := 8
	if w.version == "4.1" {
		size = w.long
	}
	if w.order == nil {
		w.text("$MeshFormat\n%s 0 %d", w.version, size)
	} else {
		w.text("$MeshFormat\n%s 1 %d\n", w.version, size)
		w.put(4, 1)
	}
	w.text("\n$EndMeshFormat\n")
}

// entities gives each block an entity that is tagged like its group.
func (w *writer) entities(blocks []block) {
	if w.version == "2.2" {
		return
	}
	var byDim [3][]uint64
	for _, b := range blocks {
		byDim[b.dim] = append(byDim[b.dim], b.group)
	}
	w.text("$Entities\n")
	w.put(w.long, 0, uint64(len(byDim[1])), uint64(len(byDim[2])), 0)
	for _, group := range append(byDim[1], byDim[2]...) {
		w.put(4, group)
		w.reals(0, 0, 0, 1, 1, 0)
		w.put(w.long, 1)
		w.put(4, group)
		w.put(w.long, 0)
	}
	w.text("\n$EndEntities\n")
}

func (w *writer) section(name string, blocks, items int) {
	if w.text("$%s\n", name); w.version == "2.2" {
		w.text("%d\n", items)
		return
	}
	if w.put(w.long, uint64(blocks), uint64(items)); w.version == "4.1" {
		w.tags(1, math.MaxUint32)
	}
}

func (w *writer) blockHead(dim, entity, detail uint64, items int) {
	switch w.version {
	case "4":
		w.put(4, entity, dim, detail)
		w.put(w.long, uint64(items))
	case "4.1":
		w.put(4, dim, entity, detail)
		w.put(w.long, uint64(items))
	}
	w.endLine()
}

func (w *writer) nodes(tags []uint64, positions [][2]float64) {
	w.section("Nodes", 1, len(tags))
	if w.blockHead(2, 0, 0, len(tags)); w.version == "4.1" {
		w.tags(tags...)
		w.endLine()
	}
	for v, p := range positions {
		if w.version != "4.1" {
			w.tags(tags[v])
		}
		w.reals(p[0], p[1], -2.5)
		w.endLine()
	}
	w.text("\n$EndNodes\n")
}

// elements uses that lines and triangles have their dimension as their type.
func (w *writer) elements(blocks []block) {
	total := 0
	for _, b := range blocks {
		total += len(b.elements)
	}
	w.section("Elements", len(blocks), total)
	for _, b := range blocks {
		if w.blockHead(b.dim, b.group, b.dim, len(b.elements)); w.version == "2.2" && w.order != nil {
			w.put(4, b.dim, uint64(len(b.elements)), 2)
		}
		for _, nodes := range b.elements {
			w.tags(uint64(total))
			total--
			if w.version == "2.2" {
				if w.order == nil {
					w.put(4, b.dim, 2)
				}
				w.put(4, b.group, 1)
			}
			w.tags(nodes...)
			w.endLine()
		}
	}
	w.text("\n$EndElements\n")
}
