/* NODES asynchronous robots disperse from one node of a tree of NODES nodes: the rules of settle.star. Each robot
   is a process. No robot sees another, so a move and the computing that follows it are one step. Run it under
   weak fairness, with "pan -a -f".

   The benchmark defines DEPTH, and gives TREES rooted, port-labelled trees with node 0 as the root: degrees[],
   and behind[] by port. */

byte tree;
/* A bit for each node whose board says that it is taken. */
byte taken;
byte settled;

#define node path[depth]
#define degree degrees[tree * NODES + node]

inline take() {
	taken = taken | 1 << node;
	settled++;
	do
	:: node = 0; next[depth] = 0;
	   if
	   :: depth == 0 -> break
	   :: else -> depth--
	   fi
	od;
	done = true
}

proctype robot() {
	/* The nodes from the root to the robot, and the next port to try at each. */
	byte path[NODES], next[NODES], depth;
	bool started, done;
end:	do
	:: d_step {
		!done;
		if
		:: !started -> started = true
		:: started && depth < DEPTH && next[depth] < degree ->
			path[depth + 1] = behind[(tree * NODES + node) * NODES + next[depth]];
			next[depth]++;
			depth++
		:: else ->
			/* A robot that has searched all ends on the root, which another has taken. */
			assert(depth > 0);
			node = 0; next[depth] = 0;
			depth--
		fi;
		if
		:: taken >> node & 1
		:: else -> take()
		fi;
		skip
	   }
	od
}

init {
	atomic {
		select(tree : 0 .. TREES - 1);
		do
		:: _nr_pr < NODES + 2 -> run robot()
		:: else -> break
		od
	}
}

ltl disperses { <> (settled == NODES) }
