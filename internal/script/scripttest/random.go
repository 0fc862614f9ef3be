// Package scripttest writes random scripts, on which tests compare the engines.
package scripttest

import (
	"math/rand/v2"
	"regexp"
	"strings"
)

// grammar has the ways to expand each <symbol>. The first never leads deeper. Most of what
// it makes runs well, and some fails for some instances only.
var grammar = map[string][]string{
	"int": {
		"<var>", "<var>", "<digit>", "r.degree", "r.round", "(r.entry or 0)", "(r.exit or 0)", "r.id.bit(<digit>)", "r.id.length",
		"r.id.value", "len(<items>)", "len(r.peers())", "(<int> <operator> <int>)", "(<int> % 3)", "(<int> // 2)", "-<int>",
		"(<int> if <bool> else <int>)", "d.get(<int>, <digit>)", "(<list> + [1])[-1]", "max(<list> + [0], key = lambda v: v % 3)",
		"f(<int>)", "(lambda v, w = <int>: v + w + b)(<int>)", "((<int> << 62) >> 61)", "len('%s-%r' % (<int>, <list>))", "TABLE[<int> % 20]",
		"([p.get('v') or 0 for p in r.peers()] + [0])[0]", "<call>",
	},
	"call": {"lower(r, a, xs)", "lower(r, <int>, <list>)", "lower(r, b = <int>, xs = tuple(<list>) and [])", "sealed(r, <digit>, tuple(<list>))"},
	"bool": {
		"r.peers()", "<int> <comparison> <int>", "not (<bool>)", "(<bool> and <bool>)", "(<bool> or <bool>)", "<int> in <items>",
		"any([p.id <comparison> r.id for p in r.peers()])", "any([p.done for p in r.peers()])", "r.id.bit(<digit>)", "r.entry == None",
		"<list> <comparison> <list>", "old == r.peers()", "any([r.id in (p.get('ids') or []) for p in r.peers()])",
	},
	"list": {
		"xs", "ys", "[<int>, <int>]", "<list>[<digit>:]", "<list>[::-1]", "sorted(<items>)", "[<int> + v for v in <items> if <bool>]",
		"d.values()", "list(s | set(<list>))",
	},
	"items": {"xs", "<list>", "d", "s", "range(<int> % 3)", "(<int>, <digit>)"},
	"action": {
		"r.wait()", "r.move(<int> % r.degree)", "r.move(<int> % r.degree, alone = <bool>)", "r.move(0); r.move(r.entry)",
		"r.move(0); r.wait(); b += r.exit", "r.move(r.degree - 1); r.exchange(); a += r.entry",
		"r.wait(<digit>)", "r.wait_until(r.round + <digit>, wake = <bool>)", "r.exchange()",
		"[r.follow(p) for p in r.peers()[:1] if p.id < r.id]",
	},
	"simple": {
		"<action>", "<action>", "<action>", "<var> = <int>", "<var> <operator>= <int>", "a, b = b, <int>", "xs.append(<int>)", "ys = <list>",
		"ys += <list>", "d[<int>] = <int>", "s.add(<int>)", "s -= set(<list>)", "d |= {<int>: 1}", "xs and xs.pop()", "old = r.peers()",
		"r.show(v = <int>)", "r.show(ids = [p.id for p in r.peers()], v = None)", "r.phase('p%d' % (<int> % 2))", "f = lambda v: v + <var>",
	},
	"risk": {"return a", "return b", "xs[<int>] += 1", "r.move(r.entry)", "r.move(<digit>)", "a = d[<int>]", "r.follow(old[0])", "a = 6 // <int>"},
	"stmt": {
		"<simple>", "<simple>", "<simple>", "<simple>", "if <bool>:{<block>}", "if <bool>:{<block>}\nelse:{<block>}", "if <bool>:{<risk>}",
		"for <var> in <items>:{<block>\n<leave>}", "for i, b in enumerate(<list>[:2]):{<block>}",
		"while len(fuel) < 3 and <bool>:{fuel.append(0)\n<leave>\n<block>}", "def f(v):{<action>\nys.append(v)\nreturn v + <var>}",
	},
	"leave":      {"pass", "if <bool>: break", "if <bool>: continue"},
	"block":      {"<simple>", "<stmt>", "<stmt>\n<stmt>"},
	"var":        {"a", "b"},
	"digit":      {"0", "1", "2", "3"},
	"operator":   {"+", "-", "*", "&", "|", "^"},
	"comparison": {"==", "!=", "<", ">="},
	"claim": {
		"", "", "", "start = 'dispersed'", "def bound(n, k, id_bits, params): return 4 * n",
		"def invariant(w): return w.round < 3 or w.robots[0].get('v') != <digit>", "def assume(w): return w.robots[-1].id.bit(0) == 1",
		"def goal(w): return w.distance(w.robots[0].node, w.robots[-1].node) < 2",
	},
	"problem": {"custom", "custom", "custom", "meeting", "exploration", "dispersion", "gathering"},
}

var symbol = regexp.MustCompile(`<[a-z]+>`)

// A generator writes random scripts.
type generator struct {
	*rand.Rand
	// calls is true where the script's own functions may be called.
	calls bool
}

func (g *generator) expand(pattern string, depth int) string {
	pattern = strings.NewReplacer(":{", ":\x01", "}\n", "\x02\n").Replace(pattern)
	if strings.Contains(pattern, "\x01") {
		pattern = strings.TrimSuffix(pattern, "}") + "\x02"
	}
	return symbol.ReplaceAllStringFunc(pattern, func(name string) string {
		ways := grammar[strings.Trim(name, "<>")]
		if name == "<call>" && !g.calls {
			return "a"
		}
		if depth <= 0 && symbol.MatchString(strings.Join(ways, "")) {
			return g.expand(ways[0], 0)
		}
		return g.expand(ways[g.IntN(len(ways))], depth-1)
	})
}

// function returns a body, with the marks around blocks turned into indentation.
func (g *generator) function(head, body string) string {
	var text strings.Builder
	level := 0
	for _, c := range head + ":\x01ys, d, s, old, fuel, f = xs, {}, set(), [], [], abs\n" + g.expand(body, 5) + "\nreturn a\x02" {
		switch c {
		case '\x01':
			level++
			fallthrough
		case '\n':
			text.WriteString("\n" + strings.Repeat("  ", level))
		case '\x02':
			level--
		default:
			text.WriteRune(c)
		}
	}
	return text.String() + "\n"
}

// Random returns the text of a script, the same for the same seed.
func Random(seed uint64) string {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0))}
	text := g.expand("problem = '<problem>'\nTABLE = tuple(range(20))\n<claim>\n", 2) +
		g.function("def lower(r, b, xs, a = 1)", "<stmt>\n<action>\n<stmt>") +
		"def sealed(r, n, xs):\n  return sealed(r, n - 1, xs) + 1 if n else lower(r, n, list(xs))\n"
	g.calls = true
	// The ending lets all that was computed show in the rounds or in the violations.
	const ending = `a = hash(repr((a, b, xs, ys, d, s, <int>)))
r.ensure(a % 23)
r.wait(a % 29)`
	return text + g.function("def main(r, a, b, xs)", "<stmt>\n<stmt>\nb = <call>\n<stmt>\n<stmt>\n"+ending) +
		"def run(r): main(r, 0, 1, [2])\n"
}
