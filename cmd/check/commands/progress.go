package commands

import (
	"fmt"
	"io"
	"math/big"
	"os"
	"strconv"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"gathercheck/internal/text"
	"gathercheck/statespace"
)

const (
	// largeScope is the size from which a run is announced at once; any other is once it
	// has taken quietFor.
	largeScope = 1e8
	quietFor   = 2 * time.Second

	barEvery, lineEvery = 200 * time.Millisecond, 10 * time.Second
	barSteps            = 1000
)

// A progress shows how far a run is: as a bar on a terminal, and elsewhere as a line now
// and then. Cells differ widely in instances a second, so it goes cell by cell.
type progress struct {
	out io.Writer
	bar *progressbar.ProgressBar

	mutex     sync.Mutex
	latest    statespace.Progress
	announced bool
	// computed counts the instances that the store did not answer for, since the cell began.
	computed  float64
	cellBegan time.Time
	lastLine  time.Time
}

// showProgress sets o.Progress, and returns the function that clears the display.
func (a *app) showProgress(o *statespace.Options) (stop func()) {
	p := &progress{out: a.stderr, cellBegan: time.Now(), lastLine: time.Now()}
	if file, ok := a.stderr.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		p.bar = progressbar.NewOptions(barSteps, progressbar.OptionSetWriter(file), progressbar.OptionSetWidth(20),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionShowDescriptionAtLineEnd())
	}
	o.Progress = p.update
	done := make(chan struct{})
	var drawing sync.WaitGroup
	drawing.Go(func() {
		for wait := quietFor; ; wait = barEvery {
			select {
			case <-done:
				return
			case <-time.After(wait):
				p.draw()
			}
		}
	})
	return func() {
		close(done)
		if drawing.Wait(); p.bar != nil && p.bar.IsStarted() {
			_ = p.bar.Clear() // the display is not worth an error
		}
	}
}

func toFloat(n *big.Int) float64 {
	f, _ := n.Float64()
	return f
}

func (p *progress) update(now statespace.Progress) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.latest.Total != nil {
		if now.Cell != p.latest.Cell {
			p.computed, p.cellBegan = 0, time.Now()
		} else if now.Stored.Cmp(p.latest.Stored) == 0 {
			p.computed += toFloat(new(big.Int).Sub(now.Done, p.latest.Done))
		}
	}
	if p.latest = now; toFloat(now.Total) >= largeScope {
		p.announce()
	}
}

func (p *progress) announce() {
	if !p.announced {
		p.announced = true
		fmt.Fprintf(p.out, "checking %s\n", text.PluralCount(p.latest.Total, "instance"))
	}
}

func (p *progress) draw() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.latest.Total == nil {
		return
	}
	p.announce()
	now := p.latest
	done, total := toFloat(now.CellDone), toFloat(now.CellTotal)
	status := fmt.Sprintf("n=%d k=%d", now.Cell.Nodes, now.Cell.Robots)
	if rate := p.computed / time.Since(p.cellBegan).Seconds(); rate > 0 {
		status += fmt.Sprintf(", %.2g/s, %s left in this cell", rate, roughTime((total-done)/rate))
	}
	if p.bar != nil {
		p.bar.Describe(status)
		_ = p.bar.Set(min(int(barSteps*done/total), barSteps-1)) // a full bar would stop drawing
	} else if time.Since(p.lastLine) >= lineEvery {
		p.lastLine = time.Now()
		fmt.Fprintf(p.out, "%3.0f%% of %s\n", 100*done/total, status)
	}
}

// roughTime writes a number of seconds in the largest unit that fits twice.
func roughTime(seconds float64) string {
	units := []struct {
		name    string
		seconds float64
	}{{"years", 365 * 24 * 3600}, {"days", 24 * 3600}, {"hours", 3600}, {"minutes", 60}}
	for _, unit := range units {
		if seconds >= 2*unit.seconds {
			return fmt.Sprintf("%s %s", twoDigits(seconds/unit.seconds), unit.name)
		}
	}
	return twoDigits(max(seconds, 0.1)) + " seconds"
}

// twoDigits rounds to two significant digits, with an exponent only from a million.
func twoDigits(x float64) string {
	rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.2g", x), 64)
	return fmt.Sprintf("%.6g", rounded)
}
