/*
 * UXS gathering for two robots, as SPIN's side of the benchmark.
 *
 * It is written to favour SPIN. Each rooted port-labelled graph is listed once, in constant
 * C tables outside the state vector. The choice of an instance is atomic, its run is one
 * d_step on hidden variables, and half-cycles in which both robots wait take no work.
 *
 * tables.h, which the benchmark writes, has degree[g][u], behind[g][u][p], back[g][u][p]
 * and term[t]. NODES, GRAPHS, MAXID and WALK are given with -D.
 */
c_decl {
\#include "tables.h"
}

/* The instance: robot 0 has the smaller ID and starts on the root, node 0. */
int graph, place;
byte start, small, large;

hidden int cycle, half, moves;
hidden byte node0, node1, entry0, entry1, walks0, walks1, met;

/* A leader explores in the first half of a cycle on a 1, and in the second on a 0. */
#define explores(id)  ((id >> cycle) != 0 && (id >> cycle & 1) != half)
/* It terminates after the cycle that follows its last bit. */
#define terminates(id)  (cycle > 0 && (id >> (cycle - 1)) == 0)

inline run_instance() {
	node0 = 0; node1 = start; met = (start == 0); cycle = 0;
	do
	:: met && terminates(large) -> break
	:: !met && terminates(small) -> assert(false); break /* no-early-termination */
	:: else ->
		for (half : 0 .. 1) {
			walks0 = !met && explores(small); walks1 = explores(large);
			entry0 = 0; entry1 = 0; moves = 0;
			do
			:: moves < WALK && (walks0 || walks1) ->
				c_code {
					if (walks0) stride(now.graph, moves, &node0, &entry0);
					if (walks1) stride(now.graph, moves, &node1, &entry1);
				};
				if
				:: met || node0 == node1 -> met = 1; node0 = node1; walks0 = 0
				:: else
				fi;
				moves++
			:: else -> break
			od
		}
		cycle++
	od;
	assert(node0 == node1) /* all-gather */
}

init {
	atomic {
		/* The graph is chosen bit by bit, which keeps the search shallow. */
		place = 1;
		do
		:: graph + place < GRAPHS -> graph = graph + place; place = 2 * place
		:: place < GRAPHS -> place = 2 * place
		:: else -> break
		od;
		select(start : 0 .. NODES - 1);
		select(large : 2 .. MAXID);
		select(small : 1 .. large - 1);
		d_step {
			c_code { instances++; };
			run_instance();
			graph = 0; place = 0; start = 0; small = 0; large = 0
		}
	}
}
