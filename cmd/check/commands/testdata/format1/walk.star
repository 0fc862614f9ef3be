# The right-hand rule, cut short by a number of steps.
problem = "exploration"
params = {"short": 0}

def run(r):
    r.phase("walking")
    for _ in range(2 * (r.n - 1) - r.params.short):
        r.move(0 if r.entry == None else (r.entry + 1) % r.degree)
