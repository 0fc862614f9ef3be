package idset

import "math/bits"

// MaxRobots is the most robots that a set can describe.
const MaxRobots = 8

// An Order is what is known of how the robots' IDs compare: a strict partial order.
// Bit b of byte a is set if robot a is smaller than robot b.
type Order uint64

const firstColumn = 0x0101010101010101

// Less reports whether a is known to be smaller than b.
func (o Order) Less(a, b int) bool { return o>>(8*a+b)&1 != 0 }

// With adds that a is smaller than b, and all that follows.
func (o Order) With(a, b int) Order {
	atMostA := o>>a&firstColumn | 1<<(8*a)
	return o | atMostA*Order(o.above(b)|1<<b)
}

// Rank returns how many robots are known to be smaller than a.
func (o Order) Rank(a int) int { return bits.OnesCount64(uint64(o >> a & firstColumn)) }

func (o Order) above(a int) uint8 { return uint8(o >> (8 * a)) }

// below gathers column b into a byte.
func (o Order) below(b int) uint8 { return uint8((o >> b & firstColumn) * 0x0102040810204080 >> 56) }

// extensions counts the total orders of k robots that agree with this one.
func (o Order) extensions(k int) int64 {
	// ways[s] counts the orders in which the robots of s can be the smallest.
	ways := [1 << MaxRobots]int64{1}
	for s := range 1 << k {
		for r := range k {
			if s>>r&1 == 0 && int(o.below(r))&^s == 0 {
				ways[s|1<<r] += ways[s]
			}
		}
	}
	return ways[1<<k-1]
}
