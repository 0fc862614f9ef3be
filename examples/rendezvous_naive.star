# Rendezvous of two robots on a ring. Wrong on purpose: rendezvous.star is the repair.
#
# Our own reconstruction of a classic. Two IDs differ in some bit, so if robots walk round the
# ring on 1-bits and wait on 0-bits, one of them will find the other at home.
#
#     check verify examples/rendezvous_naive.star --family rings -n 6 -k 2

problem = "meeting"

def assume(world):
    return len(world.robots) == 2

def bound(n, k, id_bits, params):
    return id_bits * (n - 1)

def run(r):
    for i in range(r.id_bits):
        for _ in range(r.n - 1):
            if r.peers():
                return
            if r.id.bit(i):
                r.move(0)  # clockwise
            else:
                r.wait()
