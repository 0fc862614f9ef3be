package fast

// Lazy labelling: ports are chosen when they are first used.
//
// The search starts on a graph without ports. When play needs to know where a port
// leads, or which port an edge has, it stops, and goes on with a copy of the frontier
// for each choice. Runs that end without asking are the same on every completion of
// the labelling, so they count once for each. Choices that an automorphism of the
// fixed nodes swaps give isomorphic instances, so one of them is enough: see
// graph.Labelling. Start nodes are chosen the same way, with slots as ranks.
//
// A robot that reads a port number which is not chosen yet gets a guess. Its round is
// then undone, and nothing that it did is recorded. descent.go makes the choices.

import "gathercheck/internal/graph"

// late answers for the ports of a labelling, and notes the first that it cannot.
type late struct {
	s    *search
	need need
}

// A need asks where port of node leads, if to is Unknown, and else which port of node
// leads to it.
type need struct {
	open           bool
	node, port, to int
}

func (lp *late) want(node, port, to int) {
	if !lp.need.open {
		lp.need = need{true, node, port, to}
	}
}

// neighbour returns the node behind a port.
func (lp *late) neighbour(node, port int) int {
	to := int(lp.s.labelling().To[node][port])
	if to == graph.Unknown {
		lp.want(node, port, graph.Unknown)
		return node
	}
	return to
}

// port returns the port of node that leads to a neighbour.
func (lp *late) port(node, to int) int {
	port, numbered := lp.guessPort(node, to)
	if !numbered {
		lp.want(node, graph.Unknown, to)
	}
	return port
}

func (lp *late) guessPort(node, to int) (port int, numbered bool) {
	l := lp.s.labelling()
	if port := int(l.Port[node][to]); port != graph.Unknown {
		return port, true
	}
	return l.FreePorts(node).First() & lastNode, false
}

// backUp returns a copy of a state whose robots may need a port number, or nil if one is needed at once.
func (lp *late) backUp(st *state, r *run) *state {
	s := lp.s
	for rest := r.unplanned; s.strategy.numberEntries && rest != 0; rest = rest.rest() {
		b := &r.bodies[rest.first()]
		if lp.port(int(b.node), int(b.from)); lp.need.open {
			return nil
		}
	}
	s.effort += s.robots
	return s.clone(st)
}

// keepOrUndo takes a state back to its copy, if a robot has needed a port number.
func (lp *late) keepOrUndo(st, backup *state) {
	if lp.need.open {
		st.undo(backup)
	}
	lp.s.release(backup)
}

func (lp *late) mayNeedNumber(r *run) bool {
	l := lp.s.labelling()
	for rest := r.due | r.unplanned; rest != 0; rest = rest.rest() {
		b := &r.bodies[rest.first()]
		if b.from != nowhere && (l.Port[b.node][b.from] == graph.Unknown || b.mode == idle && l.Port[b.from][b.node] == graph.Unknown) {
			return true
		}
	}
	return false
}
