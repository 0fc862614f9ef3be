# Dispersion from one node by depth-first search: one robot settles at each new node.
#
# Our own reconstruction of the usual method. The group searches depth first. A settler marks
# its node as visited, and shows the way back.
#
#     check verify examples/dispersion.star

problem = "dispersion"
start = "rooted"

def bound(n, k, id_bits, params):
    # Before the last move, the group has seen k - 1 nodes. It has crossed each edge of its tree
    # at most twice, and each other edge between those nodes at most four times.
    if k == 1:
        return 0
    tree_edges = k - 2
    other_edges = (k - 1) * (k - 2) // 2 - tree_edges
    return 2 * tree_edges + 4 * other_edges + 1

def run(r):
    forward = True
    while True:
        settlers = [p for p in r.peers() if p.done]
        if not settlers and all([r.id < p.id for p in r.peers()]):
            r.phase("settling")
            r.show(role = "settler", parent = r.entry)
            return
        r.phase("searching")
        if forward and settlers:
            # This node was visited before, so the edge is not one of the tree's.
            forward = False
            r.move(r.entry)
        else:
            parent = settlers[0].get("parent") if settlers else r.entry
            port = 0 if r.entry == None else (r.entry + 1) % r.degree
            forward = port != parent
            r.move(port)
