package fast

// The summary of an errand that nobody watches: all its endings, and the most moves to any.
//
// The errand is searched depth first, and equal states are met once. Its escort is a token that
// follows it by the rule of trip.go. A call is not entered but looked up, since it depends only on
// the callee and the location: that turns the stacks of a deep search into a few calls for each edge.
// The model limits the calls in progress and those between two moves. A summary is within both,
// since it is dropped if its calls nest too deeply, or if one may end without a move.

import (
	"math"

	"gathercheck/internal/model"
	"gathercheck/internal/rules"
)

const (
	// maxVertices is the most states that a summary may have. Those of earlier summaries are kept
	// for the next while they are fewer than keptVertices.
	maxVertices, keptVertices = 1 << 22, 1 << 18
	// maxSteps is the most steps on one path, and so bounds the depth of the search.
	maxSteps = 1 << 20
	noReport = math.MinInt32
)

// A location is where a walker is, where it came from, and where its token is. The last two may be nowhere.
type location struct{ node, from, token int8 }

type ending struct {
	location
	// report is an index into catalogue.reports, or noReport, or names a set of them: see subset.go.
	report int32
}

type call struct {
	errand *model.Errand
	location
}

// lengths bounds the ways from a state of an errand to its end.
type lengths struct {
	// longest and shortest count moves, and depth the calls in progress below this one.
	longest, shortest, depth int
}

func (e lengths) then(next lengths) lengths {
	return lengths{e.longest + next.longest, e.shortest + next.shortest, max(e.depth, next.depth)}
}

func (e lengths) or(other lengths) lengths {
	return lengths{max(e.longest, other.longest), min(e.shortest, other.shortest), max(e.depth, other.depth)}
}

// A summary has no endings if the errand may crash, or take longer than it was first given.
type summary struct {
	endings []ending
	lengths
	// outer is the endings as a robot sees them, which learns no port.
	outer []ending
}

// A vertex is a state of an errand in which the adversary has a choice.
type vertex struct {
	next    []*vertex
	endings []ending
	lengths
	// open is true while it is on the search's path; mark is the last summary that collected it.
	open bool
	mark *summary
}

type loneWalks struct {
	*errands
	// subsets is nil without that reduction.
	subsets  *subsets
	known    map[call]*summary
	vertices map[string]*vertex
	// numbers finds the catalogue's reports by errand and bytes.
	numbers map[string]int32
	spare   map[*model.Errand][]*cursor
	key     []byte
	// limit is the most moves that the errand at hand may take.
	limit int
}

func newLoneWalks(e *errands, sets *subsets) loneWalks {
	return loneWalks{errands: e, subsets: sets, known: map[call]*summary{}, numbers: map[string]int32{}, spare: map[*model.Errand][]*cursor{}}
}

// unsummarisable is the panic that ends the search for a summary.
type unsummarisable struct{}

// leap moves every robot to one of the ends of its errand, if that is all that matters.
func (x *loneWalks) leap(r *run, span int) bool {
	var found [maxRobots]*summary
	for slot := range r.bodies {
		b := &r.bodies[slot]
		if b.watches() && len(r.bodies) > 1 || b.walking() && b.mode != starting || b.kind == model.Escort && !r.isToken(b) {
			return false
		}
	}
	for slot := range r.bodies {
		if b := &r.bodies[slot]; b.mode == starting {
			at := location{b.node, nowhere, nowhere}
			if r.escorted(slot) {
				at.token = b.node
			}
			found[slot] = x.outermost(call{x.run[b.errand], at}, span)
			if found[slot].outer == nil || found[slot].longest > span {
				return false
			}
		}
	}
	for slot, sum := range found[:len(r.bodies)] {
		if sum != nil {
			r.endErrand(slot, sum.outer[x.forks.Choose(len(sum.outer))])
		}
	}
	return true
}

// isToken reports whether an escort is with a leader that starts an errand.
func (r *run) isToken(b *body) bool {
	return b.leader >= 0 && r.bodies[b.leader].mode == starting && r.bodies[b.leader].node == b.node
}

func (r *run) endErrand(slot int, e ending) {
	for i := range r.bodies {
		if escort := &r.bodies[i]; escort.escorts(slot) {
			escort.node = e.token
		}
	}
	b := &r.bodies[slot]
	b.node = e.node
	if e.report == noReport {
		b.dropErrand()
	} else {
		b.mode, b.progress = summaryReported, e.report
	}
}

// outermost returns the summary of an errand that a robot runs.
func (x *loneWalks) outermost(c call, limit int) (sum *summary) {
	sum = x.known[c]
	if sum != nil && sum.outer != nil {
		return sum
	}
	if x.vertices == nil || len(x.vertices) > keptVertices {
		x.vertices = map[string]*vertex{}
	}
	defer func() {
		if cause := recover(); cause != nil {
			rules.Rethrow(cause)
			sum, x.vertices = new(summary), nil
			x.known[c] = sum
		}
	}()
	x.limit = limit
	sum = x.summarise(c, 0)
	seen := map[ending]bool{}
	for _, e := range sum.endings {
		e.from = nowhere
		if !seen[e] {
			seen[e], sum.outer = true, append(sum.outer, e)
		}
	}
	if x.subsets != nil {
		sum.outer = x.subsets.pack(sum.outer)
	}
	return sum
}

func (x *loneWalks) summarise(c call, steps int) *summary {
	sum := x.known[c]
	if sum == nil {
		sum = new(summary)
		x.known[c] = sum // so that a call of itself finds no ending
		start := x.cursor(c.errand)
		start.routine.Reset()
		*start = cursor{call: c, routine: start.routine}
		root := x.explore(start, 0, steps+model.MaxInstant/10)
		x.release(start)
		sum.lengths = root.lengths
		sum.collect(root, map[ending]bool{})
	}
	return sum
}

func (sum *summary) collect(v *vertex, seen map[ending]bool) {
	if v.mark == sum {
		return
	}
	v.mark = sum
	for _, e := range v.endings {
		if !seen[e] {
			seen[e], sum.endings = true, append(sum.endings, e)
		}
	}
	for _, next := range v.next {
		sum.collect(next, seen)
	}
}

// explore returns the vertex of a cursor, which so many moves and steps have led to.
func (x *loneWalks) explore(c *cursor, moves, steps int) *vertex {
	v := x.vertices[string(x.keyOf(c))]
	if v != nil && !v.open {
		return v
	}
	if v != nil || len(x.vertices) > maxVertices {
		panic(unsummarisable{})
	}
	v, x.meter.effort = &vertex{open: true, lengths: lengths{shortest: maxSteps}}, x.meter.effort+storeEffort
	x.vertices[string(x.key)] = v
	next := x.cursor(c.errand)
	var choices model.Odometer
	for more := true; more; more = choices.Next() {
		x.meter.poll()
		if x.meter.halt {
			panic(unsummarisable{})
		}
		next.copyFrom(c)
		made, taken, end := x.stepToChoice(next, &choices, moves, steps)
		if end != nil {
			v.endings = append(v.endings, *end)
		} else {
			child := x.explore(next, moves+made.longest, steps+taken)
			v.next, made = append(v.next, child), made.then(child.lengths)
		}
		v.lengths = v.or(made)
	}
	x.release(next)
	v.open = false
	return v
}

// stepToChoice takes one step with choices, and then steps up to the next choice or the end. A step that
// chooses has changed the memory by then, so a copy goes ahead to count the others.
func (x *loneWalks) stepToChoice(c *cursor, choices *model.Odometer, movesBefore, stepsBefore int) (moves lengths, steps int, end *ending) {
	moves, end = x.step(c, choices, stepsBefore)
	if end != nil {
		return moves, 1, end
	}
	scout := x.cursor(c.errand)
	scout.copyFrom(c)
	var asked model.Odometer
	for steps = 1; ; steps++ {
		if movesBefore+moves.longest > x.limit || stepsBefore+steps > maxSteps {
			panic(unsummarisable{})
		}
		made, end := x.step(scout, &asked, stepsBefore)
		if asked.Asked() > 0 {
			break
		}
		moves = moves.then(made)
		if end != nil {
			x.release(scout)
			return moves, steps, end
		}
	}
	x.release(scout)
	for range steps - 1 {
		x.step(c, &asked, stepsBefore)
	}
	return moves, steps, nil
}
