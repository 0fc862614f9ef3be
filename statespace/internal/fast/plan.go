package fast

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gathercheck/internal/graph"
	"gathercheck/internal/model"
	"gathercheck/internal/model/capability"
	"gathercheck/statespace/internal/work"
)

// Options says how to search. The outcome does not depend on it.
type Options struct {
	// Off is the reductions that may not be used.
	Off Reductions
	// For tests: LateParts, if set, chooses ports late even where that does not pay, in so many
	// units; Symmetric tries port symmetry even there.
	LateParts int
	Symmetric bool
}

// A strategy is what the plan for a graph has settled.
type strategy struct {
	allowed Reductions
	// numberEntries, with late ports, numbers each port by which an errand arrives without
	// waiting to see if it is read. That costs less than undoing, if it always is.
	numberEntries bool
	// countMoves is set once a condition has asked for the moves.
	countMoves bool
}

// eager returns the strategy that plays one whole labelling at a time.
func (o Options) eager() strategy {
	return strategy{allowed: allReductions &^ (o.Off | latePorts | portSymmetry)}
}

func (st strategy) with(r Reductions) strategy {
	st.allowed |= r
	return st
}

// Sizes for planning, in labellings and in effort, of which a core does some 20 million a second.
const (
	// worthSampling and worthProbing are the fewest labellings for which it pays to try
	// out strategies, and to try late ports.
	worthSampling, worthProbing = 200, 2000
	// Probes come in batches, which go on until they have cost a part in probingShare of what they predict.
	samples, probes, mostBatches, probingShare = 2, 48, 64, 200

	// An opaque port is looked for with this much effort, and some more for each labelling.
	glance, glancePerLabelling = 5000, 10

	eagerUnitEffort, maxEagerParts = 1e6, 1 << 16
	lateUnitEffort, maxLateParts   = 2e7, 1 << 10
)

// A plan says how to check one graph with numbered ports. Every plan gives the same outcome,
// but for which of the slowest instances it names.
type plan struct {
	strategy
	// parts is about how many units to make.
	parts int
}

func (p plan) late() bool { return p.allowed.has(latePorts) }

// labellings returns about how many labellings a graph has, up to isomorphism.
func labellings(g graph.Graph) float64 {
	l, orbit := rootedAtRarest(g)
	return l.Ways() / float64(orbit.Len())
}

// makePlan picks the cheapest strategy by samples that count effort and draw from a
// fixed seed, so that every machine makes the same plan.
func makePlan(ctx context.Context, job work.Job, g graph.Graph, o Options) (plan, error) {
	how, count, forced := o.eager(), labellings(g), o.LateParts > 0
	if count < worthSampling && !forced {
		return plan{how, int(math.Ceil(count * float64(job.Cell.Robots*job.Cell.Robots) / 16))}, nil
	}
	t := sampler{ctx: ctx, job: job, graph: g}
	effort := t.eager(how)
	// Ranks make more starts, but merge better once robots have compared their IDs.
	if ranked := how; how.allowed.has(openOrder) && job.Cell.Robots > 1 && job.Cell.Robots <= 3 {
		ranked.allowed &^= openOrder
		if rankedEffort := t.eager(ranked); rankedEffort < effort {
			how, effort = ranked, rankedEffort
		}
	}
	effort *= count
	if (forced || count >= worthProbing) && !o.Off.has(latePorts) {
		budget := effort / 2
		if forced {
			budget = math.Inf(1)
		}
		if p, ok := t.cheaperLate(how.with(latePorts), budget); ok {
			p.parts = cmp.Or(o.LateParts, p.parts)
			return p, t.err
		}
	}
	return plan{how, parts(effort, eagerUnitEffort, maxEagerParts)}, t.err
}

func parts(effort, each, most float64) int { return int(min(effort/each+1, most)) }

// worthAttempting reports whether to try port symmetry on a graph: if it has enough labellings,
// and a robot uses an opaque port on one of them. On a ring or path numbers will do, since a
// robot that knows its port of arrival knows the other.
func worthAttempting(ctx context.Context, job work.Job, g graph.Graph, o Options) bool {
	if o.Off.has(portSymmetry) || o.LateParts > 0 || !o.Symmetric && labellings(g) < worthSymmetry {
		return false
	}
	t, worth := sampler{ctx: ctx, job: job, graph: g}, false
	t.search(o.eager(), graph.Labelled(g.Ports()), func(s *search) {
		if portSymmetry.possible(featuresOfCheck(s.subjects, s.robots, false)) == 0 {
			return
		}
		used := func() bool {
			return o.Symmetric || slices.Max(s.net.degree[:]) <= 2 || s.rounds.view.here.Used || model.PlaceOf(&s.rounds.errands.senses).Used
		}
		if text, ok := s.subjects[0].program.(capability.PortNumberer); ok && text.OnlyNumbersPorts() && !used() {
			return
		}
		walks := func() bool { return len(s.rounds.errands.run) > 0 }
		few := !o.Symmetric && labellings(g) < worthBesideTrips && s.robots <= 2 && !s.adversary.present
		s.stopIf, s.budget = used, int(min(glance+glancePerLabelling*labellings(g), 1<<40))
		if few {
			s.stopIf = walks
		}
		s.playAll(false)
		worth = used() && (!few || !walks())
	})
	return worth // any error will be met again
}

// A sampler estimates what strategies cost on a graph. It keeps its first error.
type sampler struct {
	ctx     context.Context
	job     work.Job
	graph   graph.Graph
	scratch work.Scratch
	err     error
}

func (t *sampler) search(how strategy, l *graph.Labelling, do func(*search)) {
	if t.err == nil {
		_, t.err = tablesOf(t.job, &t.scratch).search(t.ctx, t.job, how, l, do)
	}
}

// eager returns the mean effort for one port-labelled graph.
func (t *sampler) eager(how strategy) (effort float64) {
	random := rand.New(rand.NewPCG(1, 1))
	for range samples {
		t.search(how, graph.Labelled(graph.Shuffled(t.graph.Ports(), random)), func(s *search) {
			s.playAll(false)
			effort += float64(s.effort) / samples
		})
	}
	return effort
}

// cheaperLate returns the better plan with late ports, if one is within a budget.
func (t *sampler) cheaperLate(how strategy, budget float64) (p plan, ok bool) {
	// If entries are always read, both samples meet the same choices, and the second wins.
	for _, how.numberEntries = range []bool{false, true} {
		if effort := t.late(how, budget); effort <= budget {
			p, ok = plan{how, parts(effort, lateUnitEffort, maxLateParts)}, true
			budget = effort
		}
	}
	return p, ok
}

// late returns the effort for the whole graph, or gives up above a budget.
func (t *sampler) late(how strategy, budget float64) (effort float64) {
	effort = math.NaN()
	t.search(how, graph.NewLabelling(t.graph), func(s *search) {
		if !s.on.has(latePorts) {
			return
		}
		d := newProbe(s)
		d.run(0)
		d.budget = budget
		// Few probes mostly miss the deep subtrees, so a large tree gets more.
		sum, batches := 0.0, 0.0
		for !s.halt && (batches == 0 || batches < mostBatches && d.spent < effort/probingShare) {
			d.estimate = 0
			for probe := 0; probe < probes && !s.halt; probe++ {
				d.run(1.0 / probes)
			}
			sum, batches = sum+d.estimate, batches+1
			effort, d.budget = sum/batches, float64(budget*(batches+1))-sum // rounded, so that no machine fuses the two
		}
	})
	return effort
}
