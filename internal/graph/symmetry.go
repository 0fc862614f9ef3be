package graph

import "slices"

// A Group is the automorphisms of a graph that fix some of its nodes.
type Group struct {
	// Orbit[u] is the set of nodes to which they take u.
	Orbit [MaxNodes]Set
	// Size is their number. It is at most 16!, which fits.
	Size uint64
}

// A Symmetry finds and remembers the groups of one graph, for one goroutine.
type Symmetry struct {
	Graph
	// groups is indexed by the high and then the low byte of the fixed set.
	groups [256]*[256]*Group
}

// NewSymmetry returns the symmetry of a graph.
func NewSymmetry(g Graph) *Symmetry { return &Symmetry{Graph: g} }

// Fixing returns the automorphisms that leave each of the given nodes in place.
func (s *Symmetry) Fixing(fixed Set) *Group {
	page := s.groups[fixed>>8]
	if page == nil {
		page = new([256]*Group)
		s.groups[fixed>>8] = page
	}
	if page[uint8(fixed)] == nil {
		page[uint8(fixed)] = s.find(fixed)
	}
	return page[uint8(fixed)]
}

func (s *Symmetry) find(fixed Set) *Group {
	group := &Group{Size: 1}
	p := s.fixing(fixed)
	for _, rest := range p.cells[:p.size] {
		for rest != 0 {
			orbit := s.orbit(&p, rest.First(), rest)
			for u := range orbit.All() {
				group.Orbit[u] = orbit
			}
			rest &^= orbit
		}
	}
	for u, orbit := range group.Orbit {
		if orbit.Len() > 1 {
			group.Size = uint64(orbit.Len()) * s.Fixing(fixed|One(u)).Size
			break
		}
	}
	return group
}

// Leaders returns the least node of each orbit within a union of orbits.
func (g *Group) Leaders(among Set) Set {
	var leaders Set
	for rest := among; rest != 0; rest &^= g.Orbit[rest.First()] {
		leaders |= One(rest.First())
	}
	return leaders
}

// LeastImages returns, for each node of a connected port table, the automorphism that keeps all ports and
// takes that node to the least that any does. It returns nil if only the identity keeps the ports.
func LeastImages(ports [][]int) [][]int {
	var all [][]int
	image := make([]int, len(ports))
	for to := range ports {
		for u := range image {
			image[u] = Unknown
		}
		if carries(ports, image, 0, to) {
			all = append(all, slices.Clone(image))
		}
	}
	if len(all) == 1 {
		return nil
	}
	least := make([][]int, len(ports))
	for u := range least {
		least[u] = slices.MinFunc(all, func(a, b []int) int { return a[u] - b[u] })
	}
	return least
}

// carries reports whether a map that keeps all ports can take u to v, and fills in the images that follow.
// On a connected graph such a map reaches every node, so it is one to one.
func carries(ports [][]int, image []int, u, v int) bool {
	if image[u] != Unknown {
		return image[u] == v
	}
	if len(ports[u]) != len(ports[v]) {
		return false
	}
	image[u] = v
	for p, next := range ports[u] {
		if !carries(ports, image, next, ports[v][p]) {
			return false
		}
	}
	return true
}
