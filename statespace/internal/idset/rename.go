package idset

// A Renaming gives robot r the new number Renaming[r].
type Renaming [MaxRobots]uint8

// Rename returns the set in which each robot has the ID that it had under its old number.
func (s *Space) Rename(set Set, to *Renaming) Set {
	var order Order
	op := rename
	for a := range s.robots {
		op += operator(to[a]) << (3 + 3*a)
		for b := 0; set.Order.above(a)>>b != 0; b++ {
			if set.Order.Less(a, b) {
				order |= 1 << (8*to[a] + to[b])
			}
		}
	}
	return Set{order, s.rename(set.cond, to, op)}
}

// rename remembers its results under op, which encodes the renaming.
func (s *Space) rename(c cond, to *Renaming, op operator) cond {
	if c <= always {
		return c
	}
	memo := s.memo(op, c, never)
	if memo.op == op && memo.a == c {
		return memo.result
	}
	n := s.nodes[c]
	robot := n.variable % int32(s.robots)
	variable := n.variable - robot + int32(to[robot])
	low, high := s.rename(n.low, to, op), s.rename(n.high, to, op)
	var result cond
	if variable < min(s.nodes[low].variable, s.nodes[high].variable) {
		result = s.test(variable, low, high)
	} else {
		one := s.test(variable, never, always)
		result = s.apply(or, s.apply(andNot, low, one), s.apply(and, high, one))
	}
	*memo = application{op, c, never, result}
	return result
}
