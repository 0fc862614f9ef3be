# UXS exploration as a script, for the benchmark of late ports.

load("@gathercheck/uxs.star", "explore")

problem = "exploration"

def run(r):
    explore(r)
