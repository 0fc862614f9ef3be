package statespace

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"gathercheck/enumerate"
)

// meetsInOrder has robots that fill the dict d in the order of their ports, show it, and hear those of others.
// What a line makes of these becomes a phase, so every way in which it can come out is in the report.
const meetsInOrder = `
problem = "custom"
start = "full"
def visit(r, turn, message):
    heard = {}
    end = r.round + 4
    r.show(message = message)
    if r.id.value == turn:
        for port in range(r.degree):
            r.move(port)
            for p in r.peers():
                heard[p.id.value] = p.get("message")
            r.move(r.entry)
    r.wait_until(end)
    return heard
def first(xs):
    for x in xs:
        return x
def last(*args, **kwargs):
    return args[-1:], kwargs.keys()[-1:]
def run(r):
    d = visit(r, 1, 10 * r.id.value)
    shown = visit(r, 2, d).get(1) or {}
    if r.id.value == 1 and len(d) == 2 or len(shown) == 2:
        d = d or %s
        x = None
        %s
        r.wait()
        r.phase(str(x))
`

// usesOfDicts are statements on a dict d of two entries, which are numbers.
var usesOfDicts = []string{
	"x = first(d)", "x = d.keys()", "x = d.values()[0]", "x = d.items()[1]", "x = [k for k in d]", "x = list(d)", "x = tuple(d)",
	"x = list(set(d))", "x = str(d)", "x = str([[d]])", "x = '%s' % (d,)", "x = '{}'.format(d)", "x = list(enumerate(d))",
	"x = zip(d, [0, 1])", "x = reversed(d)", "x, _ = d", "x = last(*d)", "x = last(*[0], **{str(k): 0 for k in d})",
	"x = dict(d).popitem()", "x = []; x.extend(d)", "x = []; x += d", "x = first(dict(d))", "x = first({} | d)",
	"e = {}; e.update(d); x = first(e)", "x = min(d, key = lambda k: 0)", "x = sorted(d, key = lambda k: 0)", "x = dict([d]).keys()",
	"x = max(d.values(), key = lambda v: 0)", "x = min([2, 3], key = lambda k: str(d)[1] != str(k))", "x = getattr(d, 'keys')()",
	"x = sum([[k] for k in d], [])", "x = sum(d.items(), ())", "x = str(struct(a = d))",
	"x = []\n        for k in d:\n            r.wait()\n            x.append(k)",
	"e = dict(d); a = first(e); e.pop(a); e[a] = 0; x = a == first(e)",
	"e = {k: [] for k in d}; kept = e[2]; r.wait(); x = len(e) + len(kept)",
	"e = {'a': 0} if 2 in d else {}; e.update(d); x = 'a' in e",
	// These do not depend on the order.
	"x = sorted(d)", "x = sum(d.values())", "x = min(d), max(d.keys()), len(d.items())", "x = 3 in d, d.get(2), d != None",
	"x = 0\n        for k, v in d.items():\n            x += k * v", "x = sorted([k for k in d if d[k] > 20])",
}

func TestEnginesAgreeOnTheOrderOfDicts(t *testing.T) {
	o := Options{Scope: enumerate.Scope{MinNodes: 3, MaxNodes: 3, MaxID: 3}, All: true}
	for _, use := range usesOfDicts {
		for _, source := range []string{"shown", "dict(shown)"} {
			t.Run(use+" of "+source, func(t *testing.T) {
				agree(t, o, []Options{{Workers: 1}}, verifier(t, load(t, fmt.Sprintf(meetsInOrder, source, use))))
			})
		}
	}
}

func TestEnginesAgreeOnSeveralUsesOfADict(t *testing.T) {
	o := Options{Scope: enumerate.Scope{MinNodes: 3, MaxNodes: 3, MaxID: 3}, All: true}
	for seed := range uint64(randomAlgorithms / 4) {
		random, uses := rand.New(rand.NewPCG(seed, 8)), []string{"all_of = []"}
		for range 3 {
			uses = append(uses, usesOfDicts[len(usesOfDicts)-1-random.IntN(1+random.IntN(len(usesOfDicts)))], "all_of.append(x)")
		}
		text := fmt.Sprintf(meetsInOrder, "shown", strings.Join(append(uses, "x = all_of"), "\n        "))
		agree(t, o, someVariants(seed), verifier(t, load(t, text)))
	}
}

// A condition sees the order too, and so does a robot that compares peers or knows them only by their signs.
func TestEnginesAgreeOnTheOrderOfShownDicts(t *testing.T) {
	const fills = `
problem = "custom"
def run(r):
    d = {}
    for key in [0, 1] if r.degree == 1 else [1, 0]:
        d[key] = 0
    r.show(d = d)
    r.move(0)
    r.wait()
    peers = r.peers()
`
	for name, text := range map[string]string{
		"a goal":                    "def goal(world):\n    return list(world.robots[0].get('d')) == [0, 1]",
		"a copy in one":             "def goal(world):\n    return list(dict(world.robots[0].get('d'))) == [0, 1]",
		"two with the same entries": "    r.ensure(len(peers) < 2 or peers[0].get('d').keys() == peers[1].get('d').keys())",
		"too many orders":           "    r.ensure([sum(range(2000)) for _ in {i: i for i in range(9)}])",
		"a builtin as key":          "    r.phase(str(r.degree) + str(sorted(d, key = type)))",
		"lookalikes":                "    r.ensure(len(peers) < 2 or peers[0] == peers[1])\nmodel = Model(hidden = ['id'])",
	} {
		t.Run(name, func(t *testing.T) {
			o := Options{Scope: enumerate.Scope{MinNodes: 3, MaxNodes: 4, MinRobots: 3, MaxRobots: 3, MaxID: 3, Family: enumerate.Trees}, All: true}
			agree(t, o, []Options{{Workers: 1}}, verifier(t, load(t, fills+text+"\n")))
		})
	}
}
