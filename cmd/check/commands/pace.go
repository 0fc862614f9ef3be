package commands

import (
	"fmt"
	"math"
	"slices"
	"time"

	"gathercheck/enumerate"
	"gathercheck/statespace"
)

// A pace predicts the time that is left. Instances are no measure of that, since one search may
// cover a thousand or a billion. So it goes by the work that samples predict, and corrects that
// by how long the work has taken so far. Where samples tell nothing, or not yet, it goes by the
// cells before.
type pace struct {
	cells     []enumerate.Cell
	estimates map[enumerate.Cell]statespace.CellEstimate
	// past has the courses of finished cells, but none of which the store answered for a part.
	past  map[enumerate.Cell]course
	cores float64
	// shards is the number among which the work is shared, or 1.
	shards float64
	began  time.Time

	// cells[at] is being worked on. Its course starts anew whenever the store answers.
	at     int
	course course
	stored float64
}

// A course is how a cell went. It has at least one mark.
type course []mark

// A mark is the share of a cell's instances that were covered at some time.
type mark struct {
	time.Time
	share float64
}

func (c course) last() mark { return c[len(c)-1] }

// lately returns the mark at which the last eighth of the course began, or just before.
func (c course) lately() mark {
	since := c.last().Add(-c.last().Sub(c[0].Time) / 8)
	return c[max(slices.IndexFunc(c, func(m mark) bool { return !m.Before(since) })-1, 0)]
}

// secondsUntil returns how long a finished course took to reach a share.
func (c course) secondsUntil(share float64) float64 {
	reached := slices.IndexFunc(c, func(m mark) bool { return m.share >= share })
	return c[reached].Sub(c[0].Time).Seconds()
}

func newPace(o statespace.Options, now time.Time) pace {
	cells, _ := o.Scope.Cells() // the run reports the error
	return pace{
		cells: cells, estimates: map[enumerate.Cell]statespace.CellEstimate{}, past: map[enumerate.Cell]course{},
		cores: float64(coresOf(o)), shards: float64(max(o.Shard.Count, 1)), began: now, course: course{{now, 0}},
	}
}

func (p *pace) update(to statespace.Progress, now time.Time) {
	if at := slices.Index(p.cells, to.Cell); at != p.at {
		if p.course[0].share == 0 {
			p.past[p.cells[p.at]] = append(p.course, mark{now, 1})
		}
		p.at, p.course = at, course{{now, 0}}
	}
	m := mark{now, min((toFloat(to.CellDone)+to.Underway)/toFloat(to.CellTotal)*p.shards, 1)}
	switch stored, n := toFloat(to.Stored), len(p.course); {
	case stored != p.stored:
		p.course, p.stored = course{m}, stored
	case to.CellDone.Cmp(to.CellTotal) == 0: // what the search found is still to be confirmed, so the count goes on
	case n > 2 && p.course[n-1].Sub(p.course[n-2].Time) < now.Sub(p.course[0].Time)/50:
		p.course[n-1] = m // which keeps the course short
	default:
		p.course = append(p.course, m)
	}
}

// left returns the share of the cell's work that is done, and the seconds for the rest, given a
// prediction of the seconds until each share of its instances is covered.
func (p *pace) left(predicted func(share float64) float64, now time.Time) (done, seconds float64) {
	// The prediction counts for as much as so many seconds of the run itself.
	const trust = 4
	// The last units leave cores idle, and what they found is yet to be confirmed.
	const least = 2
	last := p.course.last()
	sofar, all := predicted(last.share), predicted(1)
	// The whole course corrects it, and then the last of that. Each counts by its size beside the
	// rest, whose graphs may be quite unlike.
	slowness := 1.0
	for _, from := range []mark{p.course[0], p.course.lately()} {
		if seen := sofar - predicted(from.share); seen > 0 {
			slowness *= math.Pow((last.Sub(from.Time).Seconds()+trust)/(seen*slowness+trust), math.Sqrt(seen/(seen+all-sofar)))
		}
	}
	// The units in hand get on unseen. If they are overdue, they are given as long again.
	unseen := now.Sub(last.Time).Seconds()
	return sofar / all, max((all-sofar)*slowness-unseen, unseen, least)
}

// smaller returns the course of the cell with so many nodes and robots fewer than the one at
// hand, and its seconds. Those are 0 if it has none, or is so short that its time is overhead.
func (p *pace) smaller(nodes, robots int) (course, float64) {
	const telling = 0.01
	for cell, c := range p.past {
		if cell.Nodes+nodes == p.cells[p.at].Nodes && cell.Robots+robots == p.cells[p.at].Robots && c.secondsUntil(1) >= telling {
			return c, c.secondsUntil(1)
		}
	}
	return nil, 0
}

// guess returns the seconds for the cell at hand if times grow as they have, or 0.
func (p *pace) guess() float64 {
	cell := p.cells[p.at]
	seconds := func(nodes, robots int) float64 {
		_, s := p.smaller(nodes, robots)
		return s
	}
	// power continues the times for size-2 and size-1 as a power of the size.
	power := func(size int, before, last float64) float64 {
		x := float64(size)
		return last * math.Pow(last/before, math.Log(x/(x-1))/math.Log((x-1)/(x-2)))
	}
	switch {
	case seconds(1, 0)*seconds(0, 1)*seconds(1, 1) > 0:
		// That one more robot saved time on fewer nodes is no reason to expect it here.
		return seconds(0, 1) * max(seconds(1, 0)/seconds(1, 1), 1)
	case seconds(2, 0)*seconds(1, 0) > 0:
		return power(cell.Nodes, seconds(2, 0), seconds(1, 0))
	case seconds(0, 2)*seconds(0, 1) > 0:
		return power(cell.Robots, seconds(0, 2), seconds(0, 1))
	}
	return 0
}

// status returns the share of the cell's work that is done, and a line on the time left.
func (p *pace) status(now time.Time) (done float64, line string) {
	cell := p.cells[p.at]
	line = fmt.Sprintf("n=%d k=%d", cell.Nodes, cell.Robots)
	e, known := p.estimates[cell]
	sampled := func(share float64) float64 { return e.CoreSecondsUntil(share) / p.cores / p.shards }
	if guess := p.guess(); guess > sampled(1) && (!known || e.AtLeast) {
		shape := func(share float64) float64 { return share }
		if same, seconds := p.smaller(0, 1); seconds > 0 { // it had the same graphs
			shape = same.secondsUntil
		} else if sampled(1) > 0 {
			shape = sampled
		}
		done, seconds := p.left(func(share float64) float64 { return guess * shape(share) / shape(1) }, now)
		return done, line + ", perhaps " + roughTime(seconds) + " left in this cell"
	}
	if sampled(1) == 0 {
		return p.course.last().share, line
	}
	done, seconds := p.left(sampled, now)
	line += fmt.Sprintf(", %s left in this cell", timeOrMore(seconds, e.AtLeast))
	if rest, known := p.forecast(p.at + 1); known && len(rest.cells) > 0 {
		later, atLeast := rest.total()
		line += ", and " + timeOrMore(seconds+later/p.shards, e.AtLeast || atLeast) + " in all"
	}
	return done, line
}
