package statespace

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/cespare/xxhash/v2"

	"gathercheck/internal/files"
	"gathercheck/internal/rules"
	"gathercheck/statespace/internal/work"
)

// A Store keeps the outcomes of searches. Its methods may be called from several
// goroutines. It may forget anything, but must never return other bytes than it was given.
type Store interface {
	// Get returns the outcome under a key, if it has one.
	Get(Key) (outcome []byte, ok bool)
	// Put keeps an outcome. It reports its own failures: the check goes on without it.
	Put(key Key, outcome []byte)
}

// A Fingerprint is a 128-bit hash.
type Fingerprint [16]byte

// A Key names a search by all that can change its outcome.
type Key struct {
	// Cell covers the executable, the algorithm with its version, parameters, model and
	// invariants, the round limit, the engine, and the cell with its graphs and IDs.
	Cell Fingerprint
	// State is the hashed search state within the cell, or zero for the whole cell.
	// Once the whole is stored, the states are no longer asked for.
	State Fingerprint
}

// A hasher is two xxhash sums with different seeds. A fingerprint is their values in
// big-endian order.
type hasher [2]*xxhash.Digest

func newHasher() hasher {
	return hasher{xxhash.NewWithSeed(0x6761746865720001), xxhash.NewWithSeed(0x636865636b000002)}
}

func (h hasher) writer() io.Writer { return io.MultiWriter(h[0], h[1]) }

func (h hasher) sum() (f Fingerprint) {
	binary.BigEndian.PutUint64(f[:8], h[0].Sum64())
	binary.BigEndian.PutUint64(f[8:], h[1].Sum64())
	return f
}

func fingerprint(data []byte) Fingerprint {
	h := newHasher()
	_, _ = h.writer().Write(data) // a hash takes all
	return h.sum()
}

// executable hashes the running program.
var executable = sync.OnceValues(func() (Fingerprint, error) {
	file, err := files.OpenExecutable()
	if err != nil {
		return Fingerprint{}, err
	}
	defer file.Close()
	h := newHasher()
	_, err = io.Copy(h.writer(), file)
	return h.sum(), err
})

// cellFingerprint is Key.Cell. Go syntax spells each value so that no two read alike.
func (c *cellCheck) cellFingerprint() (Fingerprint, error) {
	code, err := executable()
	text := fmt.Appendf(nil, "%x %#v %q %#v", code, c.job.Cell, c.report.Engine, c.reductions)
	for _, name := range Reductions() {
		text = fmt.Append(text, slices.Contains(c.Without, name))
	}
	text = fmt.Appendf(text, " %q %d %t", c.report.Scope.Family, c.Scope.MaxDegree, c.Moves)
	for i, spec := range c.specs {
		s := c.subjects[i]
		text = fmt.Appendf(text, " %q %q %q %q %q", s.Name, s.Version, s.identity, s.params, rules.Settings(spec.Model))
		text = fmt.Appendf(text, " %d %t %q %q", spec.MaxRounds, spec.Unclaimed(), spec.Problem, spec.Start)
		text = fmt.Appendf(text, " %q %q %q %T", placeOf(spec.Assume), placeOf(spec.Bound), placeOf(spec.MemoryBound), spec.Adversary)
		for _, inv := range spec.Invariants {
			text = fmt.Appendf(text, " %q %#v %t %q", inv.Name, inv.Rounds, inv.AtEnd, placeOf(inv.Holds))
		}
	}
	if len(c.Scope.Graphs) > 0 {
		for g := range c.Scope.GraphsOn(c.job.Cell.Nodes) {
			text = fmt.Appendf(text, " %v", g)
		}
	}
	return fingerprint(text), err
}

// A record is what is stored under a key, as JSON. That of a unit has only an outcome and a shape.
type record struct {
	work.Outcome
	// Shape is that of the unit's graph, for another build that merges shards.
	Shape *Shape `json:"shape,omitempty"`
	// Parts are those of the cell.
	Parts []Part `json:"parts,omitempty"`
	// Units counts the units of the cell.
	Units int `json:"units,omitempty"`
	// Confirmed is true once Slowest has been replayed, under its Schedule, and the spot check is done.
	Confirmed bool `json:"confirmed,omitempty"`
	// Sampled is the size of the sample that the option SpotCheck led to.
	SpotCheck int `json:"spot_check,omitempty"`
	Sampled   int `json:"sampled,omitempty"`
	// Spoilt, with nothing else, says that a replay has contradicted the cell's outcomes. None of
	// them is asked for again.
	Spoilt bool `json:"spoilt,omitempty"`
}

// openStore decides whether the cell uses the store, and returns its whole record if there is one.
func (c *cellCheck) openStore() (whole *record, err error) {
	if c.Store == nil || c.distrusted == c.cell {
		return nil, nil
	}
	if c.key.Cell, err = c.cellFingerprint(); err != nil {
		return nil, err
	}
	c.store = c.Store
	if whole = c.load(c.key); whole != nil && whole.Spoilt {
		c.store = nil
	}
	if c.store == nil || c.Shard.Count > 0 { // a shard deals in units only
		return nil, nil
	}
	return whole, nil
}

// spoil takes back what is stored of the cell. A store cannot delete, so a mark stands in the way.
func (c *cellCheck) spoil() {
	if c.loaded || c.record.Units > 0 {
		_ = c.save(c.key, &record{Spoilt: true}) // it has nothing that JSON cannot hold
	}
}

// load returns a stored record, or nil.
func (c *cellCheck) load(key Key) *record {
	if c.store == nil {
		return nil
	}
	data, ok := c.store.Get(key)
	r := new(record)
	if !ok || json.Unmarshal(data, r) != nil {
		return nil
	}
	return r
}

func (c *cellCheck) save(key Key, r *record) error {
	if c.store == nil {
		return nil
	}
	data, err := json.Marshal(r)
	if err == nil {
		c.store.Put(key, data)
	}
	return err
}
