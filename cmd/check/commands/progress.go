package commands

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"gathercheck/algorithms"
	"gathercheck/internal/text"
	"gathercheck/statespace"
)

const (
	// largeScope is the size from which a run is announced at once; any other is once it
	// has taken quietFor.
	largeScope = 1e8
	quietFor   = 2 * time.Second
	// A run that ends before tellFoundAfter shows a counterexample only in its report.
	tellFoundAfter = time.Second
	// A run is slow once it has taken slowAfter. It is then sampled, to predict its length. Samples take
	// time from the run, so one whose pace would end it by soonOver gets until then.
	slowAfter, soonOver = 10 * time.Second, 45 * time.Second

	barEvery, lineEvery = 200 * time.Millisecond, 10 * time.Second
	barSteps            = 1000
)

// A progress shows how far a run is through its cell: as a bar on a terminal, and elsewhere as
// a line now and then.
type progress struct {
	out io.Writer
	bar *progressbar.ProgressBar
	// shards is the number among which the work is shared, or 1.
	shards float64

	mutex sync.Mutex
	// latest has a nil Total until the run has begun.
	latest    statespace.Progress
	pace      pace
	forecast  forecast
	announced bool
	lastLine  time.Time
	began     time.Time
	// found is the news of a counterexample, until it has been told.
	found  string
	hinted bool
}

// showProgress adds to o.Progress, and returns the function that clears the display.
func showProgress(ctx context.Context, algorithm algorithms.Algorithm, o *statespace.Options, con console) (stop func()) {
	p := &progress{out: con.stderr, shards: float64(max(o.Shard.Count, 1)), lastLine: time.Now(), began: time.Now()}
	if file, ok := con.stderr.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		p.bar = progressbar.NewOptions(barSteps, progressbar.OptionSetWriter(file), progressbar.OptionSetWidth(20),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionShowDescriptionAtLineEnd())
	}
	parent, given := ctx, *o
	ctx, cancel := context.WithCancel(ctx)
	slow := time.AfterFunc(slowAfter, func() {
		p.predict(ctx, algorithm, given, con.warn) // it runs the algorithm's code, so nothing may wait for it
	})
	o.Progress = func(now statespace.Progress) {
		p.update(now)
		if given.Progress != nil {
			given.Progress(now)
		}
	}
	o.Found = p.noteFound
	var drawing sync.WaitGroup
	drawing.Go(func() {
		for wait := tellFoundAfter; ; wait = barEvery {
			select {
			case <-ctx.Done():
				return
			case <-time.After(wait):
				p.tellFound()
				p.tellHint(slowAfter, con.warn)
				p.draw()
			}
		}
	})
	return func() {
		cancel()
		slow.Stop()
		drawing.Wait()
		p.say(func() {})
		if errors.Is(parent.Err(), context.DeadlineExceeded) {
			p.tellHint(quietFor/2, con.warn)
		}
	}
}

// predict samples the scope, as count --estimate does. If the run will be long it says so, but
// lets it go on, since it may soon meet a counterexample.
func (p *progress) predict(ctx context.Context, algorithm algorithms.Algorithm, o statespace.Options, warn func(string)) {
	defer catchPanic(new(error)) // the run will meet the same panic or error, and report it
	if o.Shard.Count > 0 {
		return // every shard would take the same samples
	}
	p.mutex.Lock()
	searchesStates, mayEndSoon := p.latest.States > 0, p.mayEndSoon()
	p.mutex.Unlock()
	if mayEndSoon {
		select {
		case <-ctx.Done():
			return
		case <-time.After(soonOver - slowAfter):
		}
	}
	if searchesStates && o.Memory > 0 && o.Memory < 1<<30 {
		return // a sample is a search of its own, and the run has no memory to spare
	}
	o.Warn, o.Found = nil, nil
	o.Memory /= 8 // the run needs the rest
	f, err := newForecast(ctx, algorithm, o)
	if err != nil {
		return
	}
	p.say(func() {
		p.forecast = f
		if seconds, _ := f.total(); seconds >= long {
			warn(f.String())
		}
	})
}

func (p *progress) mayEndSoon() bool {
	return p.latest.Total != nil && toFloat(p.latest.Done)/toFloat(p.latest.Total) > float64(slowAfter)/float64(soonOver)
}

func toFloat(n *big.Int) float64 {
	f, _ := n.Float64()
	return f
}

func (p *progress) update(now statespace.Progress) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	before := p.latest
	p.latest = now
	// What the store answers for takes no time, and so says nothing of the pace.
	if before.Total == nil || now.Cell != before.Cell || now.Stored.Cmp(before.Stored) != 0 {
		p.pace = newPace(p.mark())
	}
	if toFloat(now.Admitted) >= largeScope {
		p.announce()
	}
}

func (p *progress) mark() mark {
	covered := toFloat(p.latest.CellDone) + p.latest.Underway
	return mark{time.Now(), min(covered*p.shards/toFloat(p.latest.CellTotal), 1)}
}

func (p *progress) announce() {
	if !p.announced {
		p.announced = true
		fmt.Fprintf(p.out, "checking %s\n", text.PluralCount(p.latest.Admitted, "instance"))
	}
}

// say clears the bar, and prints a message in its place.
func (p *progress) say(message func()) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.bar != nil && p.bar.IsStarted() {
		_ = p.bar.Clear() // the display is not worth an error
	}
	message()
}

func (p *progress) noteFound(c *statespace.Counterexample) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.found = fmt.Sprintf("found a violation of %s with %s on %s. The search goes on: press Ctrl-C to see this one now",
		c.Invariant, text.Plural(len(c.Robots), "robot"), text.Plural(len(c.Ports), "node"))
}

func (p *progress) tellFound() {
	p.mutex.Lock()
	found := p.found
	p.found = ""
	p.mutex.Unlock()
	if found != "" {
		p.say(func() { fmt.Fprintln(p.out, text.Printable(found)) })
	}
}

// tellHint says once what the run has measured to cost the most, if it has taken so long.
func (p *progress) tellHint(after time.Duration, warn func(string)) {
	p.mutex.Lock()
	hint := p.latest.Hint
	due := hint != "" && !p.hinted && time.Since(p.began) >= after
	p.hinted = p.hinted || due
	p.mutex.Unlock()
	if due {
		p.say(func() { warn(hint) })
	}
}

func (p *progress) draw() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.latest.Total == nil || time.Since(p.began) < quietFor {
		return
	}
	p.announce()
	done, status := p.status()
	done = min(done, 0.99) // the cell is not over, and a full bar would stop drawing
	if p.bar != nil {
		p.bar.Describe(status)
		_ = p.bar.Set(int(barSteps * done)) // the display is not worth an error
	} else if time.Since(p.lastLine) >= lineEvery {
		p.lastLine = time.Now()
		fmt.Fprintf(p.out, "%3.0f%% of %s\n", 100*done, status)
	}
}

// status returns the share of the cell that is done, and its name with any time left. The share is
// of the work once the cell is sampled, and until then of the instances.
func (p *progress) status() (done float64, line string) {
	cell, now := p.latest.Cell, p.mark()
	p.pace.add(now)
	line = fmt.Sprintf("n=%d k=%d", cell.Nodes, cell.Robots)
	if states := int(p.latest.States); states > 0 {
		rate := int(float64(states) / time.Since(p.began).Seconds())
		line += fmt.Sprintf(", %s, %s a second, depth %s", text.Plural(states, "state"), text.Int(rate), text.Int(p.latest.Depth))
	}
	i := slices.IndexFunc(p.forecast.cells, func(e statespace.CellEstimate) bool { return e.Cell == cell })
	if i < 0 || p.forecast.cells[i].AtLeast {
		return now.share, line
	}
	e := p.forecast.cells[i]
	if seconds, settled := p.pace.left(e, now); settled {
		line += ", about " + roughTime(seconds) + " left in this cell"
	}
	return e.CoreSecondsUntil(now.share) / e.CoreSeconds, line
}
