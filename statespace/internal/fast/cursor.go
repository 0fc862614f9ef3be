package fast

import (
	"encoding/binary"

	"gathercheck/internal/model"
)

// A cursor is a state of an errand.
type cursor struct {
	call
	routine model.Routine
	// pending is a Move or Call that has been ordered, and is not made yet. The Arg of a Move is
	// the one port that it cannot take.
	pending model.Order
	// callee and report are those of a call that has just reported.
	callee *model.Errand
	report int32
}

// step makes a pending move or call, or else asks the errand what to do.
func (x *loneWalks) step(c *cursor, adversary *model.Odometer, steps int) (moves lengths, end *ending) {
	order := c.pending
	x.meter.effort++
	c.pending = (model.Order{})
	switch order.Kind {
	case model.Move:
		return x.cross(c, model.Among(x.net.degree[c.node], order.Arg, adversary), order), nil
	case model.Call:
		sum := x.summarise(call{order.Errand, c.location}, steps)
		if sum.endings == nil || sum.shortest == 0 || sum.depth == model.MaxCalls {
			panic(unsummarisable{})
		}
		e := sum.endings[adversary.Choose(len(sum.endings))]
		c.location = e.location
		if e.report != noReport {
			c.callee, c.report = order.Errand, e.report
		}
		return lengths{sum.longest, sum.shortest, sum.depth + 1}, nil
	}
	entry := model.NoPort
	if c.from != nowhere {
		entry = int(x.net.Port[c.node&lastNode][c.from&lastNode])
	}
	senses := x.sensesAt(c.node, entry, c.from != nowhere && c.token == c.node, adversary)
	if c.callee != nil {
		model.Return(senses, c.callee, x.reports[c.report])
		c.callee, c.report = nil, 0
	}
	order = model.Open(c.routine.Next(senses))
	switch {
	case order.Kind == model.Take:
		return x.cross(c, order.Arg, order), nil
	case order.Kind == model.Back:
		return x.cross(c, entry, order), nil
	case order.Kind == model.Move && x.net.hasPort(c.node, order.Arg):
		index, is := model.PlaceOf(senses).Resolve(order.Arg)
		if is {
			return x.cross(c, index, order), nil
		}
		c.pending, c.pending.Arg, c.from = order, index, nowhere
	case order.Kind == model.Call:
		c.pending = order
	case order.Kind == model.Terminate:
		return lengths{}, &ending{c.location, noReport}
	case order.Kind == model.Report:
		return lengths{}, &ending{c.location, x.intern(c)}
	default:
		panic(unsummarisable{})
	}
	return lengths{}, nil
}

func (x *loneWalks) cross(c *cursor, port int, order model.Order) lengths {
	if !x.net.hasPort(c.node, port) {
		panic(unsummarisable{})
	}
	c.node, c.from = x.net.To[c.node&lastNode][port], c.node
	if c.token == c.from && !order.Alone() {
		c.token = c.node
	}
	return lengths{longest: 1, shortest: 1}
}

func (x *loneWalks) intern(c *cursor) int32 {
	x.key = c.routine.AppendState(x.appendErrand(x.key[:0], c.errand))
	number, known := x.numbers[string(x.key)]
	if !known {
		number = int32(len(x.reports))
		x.numbers[string(x.key)], x.reports = number, append(x.reports, c.errand.New())
		x.reports[number].CopyFrom(c.routine)
	}
	return number
}

func (x *loneWalks) keyOf(c *cursor) []byte {
	x.key = append(x.key[:0], byte(c.node), byte(c.from), byte(c.token), byte(c.pending.Kind), byte(c.pending.How), byte(c.pending.Arg))
	x.key = x.appendErrand(x.appendErrand(x.appendErrand(x.key, c.errand), c.pending.Errand), c.callee)
	x.key = c.routine.AppendState(binary.AppendUvarint(x.key, uint64(c.report)))
	return x.key
}

func (x *loneWalks) appendErrand(key []byte, e *model.Errand) []byte {
	if e == nil {
		return append(key, 0)
	}
	return binary.AppendUvarint(key, uint64(x.callee(e)+1))
}

// cursor returns a cursor of an errand, with anything in it.
func (x *loneWalks) cursor(e *model.Errand) *cursor {
	spare := x.spare[e]
	if len(spare) == 0 {
		return &cursor{call: call{errand: e}, routine: e.New()}
	}
	x.spare[e] = spare[:len(spare)-1]
	return spare[len(spare)-1]
}

func (x *loneWalks) release(c *cursor) { x.spare[c.errand] = append(x.spare[c.errand], c) }

func (c *cursor) copyFrom(other *cursor) {
	routine := c.routine
	*c = *other
	c.routine = routine
	routine.CopyFrom(other.routine)
}
