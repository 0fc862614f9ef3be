package paper

import (
	"fmt"
	"strings"

	"gathercheck/algorithms"
)

// maxMapNodes is the size of the largest graph that a finder can map.
const maxMapNodes = 32

// A graphMap is a finder's map. Its nodes are numbered from 1 as they are found, so that 0 can
// stand for none. Node 1, home, is the root of a spanning tree.
type graphMap struct {
	Size  uint8
	Links [maxMapNodes + 1]links
	// Unexplored[u] is the ports of u whose far ends are not on the map.
	Unexplored [maxMapNodes + 1]algorithms.PortSet
	// Ports has the port of each node that leads to each other, if that edge is on the map. An array
	// has room for two nodes.
	Ports [maxMapNodes / 2]algorithms.PortArray
}

const home = 1

// links places a node in the spanning tree. Its children are in the order in which they were found.
type links struct{ Parent, FirstChild, NextSibling uint8 }

func (m *graphMap) addNode(ports algorithms.PortSet) (node uint8) {
	if m.Size == maxMapNodes { // a finder whose token has crashed finds new nodes for ever
		panic("the map has more nodes than any graph that a finder can map")
	}
	m.Size++
	m.Unexplored[m.Size] = ports
	return m.Size
}

func (m *graphMap) addChild(parent uint8, ports algorithms.PortSet) (child uint8) {
	child = m.addNode(ports)
	last := &m.Links[parent].FirstChild
	for *last != 0 {
		last = &m.Links[*last].NextSibling
	}
	*last, m.Links[child].Parent = child, parent
	return child
}

// addPort notes that a port of one node leads to another.
func (m *graphMap) addPort(from uint8, port algorithms.Port, to uint8) {
	ports, i := m.place(from, to)
	ports.Set(i, port)
	m.Unexplored[from] = m.Unexplored[from].Without(port)
}

func (m *graphMap) port(from, to uint8) algorithms.Port {
	ports, i := m.place(from, to)
	return ports.At(i)
}

func (m *graphMap) place(from, to uint8) (ports *algorithms.PortArray, index int) {
	return &m.Ports[(from-home)/2], int((from-home)%2*maxMapNodes + to - home)
}

// unfinished returns the first node that has an unexplored port, or 0.
func (m *graphMap) unfinished() uint8 {
	for node := uint8(home); node <= m.Size; node++ {
		if m.Unexplored[node].Len() > 0 {
			return node
		}
	}
	return 0
}

// toward returns the next node on the tree's path between two different nodes.
func (m *graphMap) toward(from, to uint8) uint8 {
	for ; to != home; to = m.Links[to].Parent {
		if m.Links[to].Parent == from {
			return to
		}
	}
	return m.Links[from].Parent
}

// around returns the next node of a tour of the tree, given the last two: the next child, or else
// the parent. From any node, with 0 for the one before, it passes all nodes and is back after
// tourLength moves.
func (m *graphMap) around(before, here uint8) uint8 {
	next := m.Links[here].FirstChild
	if before != 0 && m.Links[before].Parent == here {
		next = m.Links[before].NextSibling
	}
	switch {
	case next != 0:
		return next
	case here == home:
		return m.Links[home].FirstChild
	}
	return m.Links[here].Parent
}

func (m *graphMap) tourLength() uint8 { return 2 * (m.Size - 1) }

// tour returns the ports of a walk from home around the spanning tree and back.
func (m *graphMap) tour() (ports algorithms.PortArray) {
	var before, here uint8 = 0, home
	for i := range int(m.tourLength()) {
		before, here = here, m.around(before, here)
		ports.Set(i, m.port(before, here))
	}
	return ports
}

// neighbours returns the nodes to which the map has an edge from one.
func (m *graphMap) neighbours(node uint8) (nodes []uint8) {
	for other := uint8(home); other <= m.Size; other++ {
		if !m.port(node, other).None() {
			nodes = append(nodes, other)
		}
	}
	return nodes
}

// bits returns the size of a finished map and its tour, given the bits for a node or a port. A
// node takes its degree, its parent and, by port, the node behind each; the rest follows from these.
// A map only grows, so a finder never holds more than when it is finished.
func (m *graphMap) bits(word int) int {
	words, marks := 1+int(m.tourLength()), 0
	for node := uint8(home); node <= m.Size; node++ {
		degree := len(m.neighbours(node))
		words, marks = words+2+degree, marks+degree // a mark says whether a port is explored
	}
	return words*word + marks
}

// String lists each node with its known neighbours, and a ? for each unexplored port.
func (m *graphMap) String() string {
	var nodes []string
	for node := uint8(home); node <= m.Size; node++ {
		line := fmt.Sprintf("%d:", node)
		for _, other := range m.neighbours(node) {
			line += fmt.Sprintf(" %d", other)
		}
		nodes = append(nodes, line+strings.Repeat(" ?", m.Unexplored[node].Len()))
	}
	return "{" + strings.Join(nodes, "; ") + "}"
}
