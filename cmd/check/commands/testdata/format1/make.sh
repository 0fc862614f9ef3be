#!/bin/sh
# This is how the first check with format 1 wrote the files here. Every later one must open
# them, so never write them again: for a new format, run a copy of this in a new folder.
set -eu
test ! -e store

check verify walk.star -n 3 -k 2 --set short=2 --store store --save counterexample.json || test $? = 1
check verify walk.star -n 3 -k 2 --store store --json >report.json

# The store makes these again. Its .gitignore would keep it out of git.
rm store/.gitignore store/*.lock store/*/DISCARD
