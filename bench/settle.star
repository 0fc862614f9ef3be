# Dispersion from one node. Each robot searches alone, and takes the first node whose board is blank.
problem = "dispersion"
start = "rooted"
model = Model(scheduler = "async", in_transit = "unseen", whiteboards = True)
params = {"short": 0}  # any more makes the search too short

def search(r, depth):
    if not r.read("taken"):
        r.write(taken = True)
        return True
    for port in range(r.degree if depth else 0):
        r.move(port)
        back = r.entry
        if search(r, depth - 1):
            return True
        r.move(back)
    return False

def run(r):
    search(r, r.n - 1 - r.params.short)
