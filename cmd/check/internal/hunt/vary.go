package hunt

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"

	"gathercheck/enumerate"
	"gathercheck/internal/rules"
)

// vary plays a trial with a small change to its instance, to its schedule, or to both.
func (h *Hunt) vary(ctx context.Context, t trial, r *rand.Rand) (trial, error) {
	d, what := t.draft(), r.IntN(4)
	if what < 2 || !t.decided {
		d = h.space.varied(t, r).canonical()
	}
	adversary := spliced{
		old: rules.Approximate(d.schedule), fresh: rules.Draw(r, h.algorithm.Model, d.Robots, t.Step), end: t.Step + 1,
		random: r, oneIn: 1 + r.IntN(3),
	}
	if what > 0 {
		adversary.from = r.IntN(t.Step + 1)
		adversary.to = adversary.from + 1 + r.IntN(t.Step+1)>>r.IntN(bits.Len(uint(t.Step))+1)
	}
	if r.IntN(8) == 0 { // what is settled at the start, such as who is faulty, is seldom changed otherwise
		adversary.from = 0
	}
	return h.play(ctx, d.Instance, adversary)
}

// A spliced adversary is an old one, except past its end, and for one in so many decisions of the steps from one to another.
type spliced struct {
	old, fresh    rules.Adversary
	from, to, end int
	oneIn         int
	random        *rand.Rand
}

func (s spliced) Answer(q *rules.Question) int {
	if inWindow := s.from <= q.Round && q.Round < s.to; inWindow && s.random.IntN(s.oneIn) == 0 || q.Round >= s.end {
		return s.fresh.Answer(q)
	}
	return s.old.Answer(q)
}

func (s spliced) NextCrash(step int) int { return min(s.old.NextCrash(step), s.fresh.NextCrash(step)) }

// varied returns a trial with one or a few changes to its instance, which is still in the space and admitted.
func (s *space) varied(t trial, r *rand.Rand) draft {
	n := len(t.Ports)
	changes := []func(*rand.Rand, *draft){moveRobot, moveGroup, changeID, addRobot, dropRobot}
	if !slices.ContainsFunc(s.given[n], func(g enumerate.Graph) bool { return g.Fixed }) {
		changes = append(changes, swapPorts, swapPorts, swapPorts)
	}
	if !s.listed() {
		changes = append(changes, toggleEdge, moveEdge)
	}
	for range redraws {
		d := t.draft()
		for more := true; more; more = r.IntN(3) == 0 {
			pick(r, changes)(r, &d)
		}
		nodes := repeat(len(d.Robots), func(i int) int { return d.Robots[i].Node })
		if d.Validate() == nil && s.has(d.Instance) && rules.StartsOf(n, len(nodes), s.specs[n]).Admits(nodes) {
			return d
		}
	}
	return t.draft()
}

func moveRobot(r *rand.Rand, d *draft) { d.Robots[r.IntN(len(d.Robots))].Node = r.IntN(len(d.Ports)) }

// moveGroup moves all robots of one node to another, which keeps a start rooted.
func moveGroup(r *rand.Rand, d *draft) {
	from, to := pick(r, d.Robots).Node, r.IntN(len(d.Ports))
	for i := range d.Robots {
		if d.Robots[i].Node == from {
			d.Robots[i].Node = to
		}
	}
}

// changeID flips a bit of one ID, or draws it anew.
func changeID(r *rand.Rand, d *draft) {
	old := pick(r, d.Robots).ID
	changed := pick(r, []int{old ^ 1<<r.IntN(bits.Len(uint(d.MaxID))), 1 + r.IntN(d.MaxID)})
	d.changeIDs(func(id int) int {
		if id == old {
			return changed
		}
		return id
	})
}

func addRobot(r *rand.Rand, d *draft) {
	d.Robots = append(d.Robots, enumerate.Robot{ID: 1 + r.IntN(d.MaxID), Node: pick(r, []int{pick(r, d.Robots).Node, r.IntN(len(d.Ports))})})
}

func dropRobot(r *rand.Rand, d *draft) {
	if i := r.IntN(len(d.Robots)); len(d.Robots) > 1 {
		d.Robots = slices.Delete(d.Robots, i, i+1)
	}
}

func swapPorts(r *rand.Rand, d *draft) {
	if row := pick(r, d.Ports); len(row) > 1 {
		p := r.IntN(len(row))
		q := (p + 1 + r.IntN(len(row)-1)) % len(row)
		row[p], row[q] = row[q], row[p]
	}
}

// toggleEdge joins two nodes, or parts them.
func toggleEdge(r *rand.Rand, d *draft) {
	switch u, w := r.IntN(len(d.Ports)), r.IntN(len(d.Ports)); {
	case slices.Contains(d.Ports[u], w):
		d.Ports[u], d.Ports[w] = without(d.Ports[u], w), without(d.Ports[w], u)
	case u != w:
		d.Ports[u], d.Ports[w] = withPort(r, d.Ports[u], w), withPort(r, d.Ports[w], u)
	}
}

// moveEdge makes a port lead to another node, which can keep a tree a tree.
func moveEdge(r *rand.Rand, d *draft) {
	u, to := r.IntN(len(d.Ports)), r.IntN(len(d.Ports))
	if row := d.Ports[u]; len(row) > 0 && u != to && !slices.Contains(row, to) {
		p := r.IntN(len(row))
		from := row[p]
		row[p], d.Ports[from], d.Ports[to] = to, without(d.Ports[from], u), withPort(r, d.Ports[to], u)
	}
}

func withPort(r *rand.Rand, row []int, to int) []int {
	return slices.Insert(row, r.IntN(len(row)+1), to)
}
