//go:build unix

package main

import (
	"fmt"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/creack/pty"
)

// timeLeft compares the time left that each script's progress bar shows with the truth.
func (b *bench) timeLeft() (string, error) {
	var lines strings.Builder
	for _, words := range []string{
		late, settlers, rotor, walk, knock, fasterScript + "-n 6 -k 2", fasterScript + "-n 6 -k 3", fasterScript + "-n 5 -k 6",
		released + "--min-nodes 4 --min-robots 6 -k 6", released + "--max-degree 3 -n 5 -k 2",
	} {
		for _, workers := range []string{"", " --workers 1"} {
			bars, took, err := b.watch(words + " --no-store" + workers)
			if err != nil {
				return "", err
			}
			fmt.Fprintf(&lines, "\n  %s, in %.0f s: %s%s", judge(bars, took), took, words, workers)
		}
	}
	return lines.String(), nil
}

// A bar is what the progress bar said at some second. A time that it did not give is 0.
type bar struct {
	at            float64
	cell          string
	inCell, inAll float64
}

var barText = regexp.MustCompile(`(n=\d+ k=\d+)(?:, [a-z ]+([\d.e+]+ \w+) left in this cell)?(?:, and [a-z ]+([\d.e+]+ \w+) in all)?`)

// watch runs check on a terminal, and returns its bars and its seconds.
func (b *bench) watch(words string) (bars []bar, took float64, err error) {
	command := b.expand(words)
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Dir, cmd.Stdout = b.dir, new(strings.Builder)
	began := time.Now()
	terminal, err := pty.StartWithSize(cmd, &pty.Winsize{Rows: 24, Cols: 200})
	if err != nil {
		return nil, 0, err
	}
	defer terminal.Close()
	for buffer := make([]byte, 1<<16); ; {
		n, err := terminal.Read(buffer)
		if err != nil {
			break
		}
		for _, m := range barText.FindAllStringSubmatch(string(buffer[:n]), -1) {
			bars = append(bars, bar{time.Since(began).Seconds(), m[1], seconds(m[2]), seconds(m[3])})
		}
	}
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() > 1 || !cmd.ProcessState.Exited() {
		return nil, 0, fmt.Errorf("%v: %w", command, err)
	}
	return bars, time.Since(began).Seconds(), nil
}

func seconds(text string) float64 {
	number, unit, _ := strings.Cut(text, " ")
	n, _ := strconv.ParseFloat(number, 64)
	return n * map[string]float64{"seconds": 1, "minutes": 60, "hours": 3600, "days": 24 * 3600, "years": 365 * 24 * 3600}[unit]
}

// judge gives the range of said over true, from the tenth second on. Less than a second
// counts as one. A bar without a time counts as 0.
func judge(bars []bar, took float64) string {
	ends := map[string]float64{}
	for i, b := range bars {
		if ends[b.cell] = took; i+1 < len(bars) {
			ends[b.cell] = bars[i+1].at
		}
	}
	var least, most float64
	judged := 0
	note := func(said, truth float64) {
		ratio := said / max(truth, 1)
		if judged++; judged == 1 {
			least, most = ratio, ratio
		}
		least, most = min(least, ratio), max(most, ratio)
	}
	for _, b := range bars {
		if b.at < 10 {
			continue
		}
		if note(b.inCell, ends[b.cell]-b.at); b.inAll > 0 {
			note(b.inAll, took-b.at)
		}
	}
	if judged == 0 {
		return "over too soon"
	}
	return fmt.Sprintf("%.2f to %.2f times the truth", least, most)
}
