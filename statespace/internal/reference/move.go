package reference

import (
	"fmt"
	"slices"

	"gathercheck/internal/model"
)

// departure returns the port by which the robot leaves in this round, or NoPort. A robot that
// is dormant or has crashed has no order, so it stays, and its followers with it.
func (r *robot) departure() int {
	head := r
	for range r.run.robots {
		leader := head.leader()
		if leader == nil {
			port, alone := head.ownMove()
			if alone && head != r {
				return model.NoPort
			}
			return port
		}
		head = leader
	}
	// So many links have led into the cycle, and as many again go all round it.
	byzantine := r.byzantine
	for range r.run.robots {
		byzantine, head = byzantine || head.byzantine, head.leader()
	}
	if !byzantine {
		r.fault("follows a chain of leaders that runs in a circle")
	}
	return model.NoPort
}

// leader returns the robot here that this one follows in this round, or nil.
func (r *robot) leader() *robot {
	if r.order.Kind != model.Follow && r.order.Kind != model.Escort {
		return nil
	}
	slot := model.SlotOf(r.order.Leader())
	if slot < 0 {
		r.fault("follows the zero ID")
		return nil
	}
	if slot >= len(r.run.robots) {
		r.fault("follows an ID from another run")
		return nil
	}
	leader := r.run.robots[slot]
	if r.sees(leader) {
		return leader
	}
	if r.order.Kind == model.Follow {
		r.fault(fmt.Sprintf("follows robot %d, which is not on its node", leader.value))
	}
	return nil
}

// ownMove returns the move of a robot that follows nobody.
func (r *robot) ownMove() (port int, alone bool) {
	order, entry := r.order, r.entry
	if r.errand.walking() {
		order, entry = r.errand.next, r.errand.entry
	}
	switch byPort := order.Kind == model.Move || order.Kind == model.Take; {
	case order.Kind == model.Fail && r.errand.walking():
		r.panicked(" in errand "+r.errand.kind.Name, r.errand.cause)
	case order.Kind == model.Back && entry == model.NoPort:
		r.fault("goes back, but knows no port of arrival")
	case order.Kind == model.Back:
		return entry, order.Alone()
	case byPort && (order.Arg < 0 || order.Arg >= r.Degree()):
		r.fault(fmt.Sprintf("leaves by port %d, which a node of degree %d does not have", order.Arg, r.Degree()))
	case byPort:
		return order.Arg, order.Alone()
	}
	return model.NoPort, false
}

// move is step 5 of a round: all moves happen at once.
func (run *game) move() {
	for _, r := range run.robots {
		if r.leave == model.NoPort {
			continue
		}
		to, entry := run.cross(r.node, r.leave)
		r.node, run.Route = to, mix(run.Route, run.round, r.value, to)
		if !r.byzantine {
			run.Result.Moves++
		}
		if r.errand.walking() {
			r.errand.entry = entry
		} else if r.order.Kind != model.Escort {
			r.entry, r.exit = entry, r.leave
		}
	}
}

// cross returns the node behind a port, and the port of arrival there.
func (run *game) cross(node, port int) (to, entry int) {
	to = run.ports[node][port]
	return to, slices.Index(run.ports[to], node)
}

// sees reports whether a robot is on this one's node.
func (r *robot) sees(other *robot) bool { return other.node == r.node && !other.vanished() }

// here returns the robots on this one's node, itself included.
func (r *robot) here() (robots robotSet) {
	for slot, other := range r.run.robots {
		if r.sees(other) {
			robots |= 1 << slot
		}
	}
	return robots
}
