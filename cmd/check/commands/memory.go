package commands

import (
	"context"
	"fmt"
	"math"
	"os"
	"path"
	"regexp"
	"runtime/debug"
	"runtime/metrics"
	"strconv"
	"time"

	"github.com/dustin/go-humanize"

	"gathercheck/internal/files"
)

// ballast is never touched, and so takes no memory. The garbage collector runs whenever the heap has
// doubled, which would be hundreds of times a second for the little that most checks keep.
var ballast []byte //nolint:unused // it only has to be kept

func collectSmallHeapsLessOften() { ballast = make([]byte, 8<<20) }

// guardMemory stops the command shortly before the process runs out of memory, which Go cannot
// survive and reports only by a stack. Where the limit is not known, it does nothing.
func guardMemory(stop context.CancelCauseFunc) {
	limit := memoryLimit()
	if limit == math.MaxInt64 {
		return
	}
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(limit / 4 * 3) // so that garbage is never the cause
	}
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	for range time.Tick(20 * time.Millisecond) {
		if metrics.Read(samples); int64(samples[0].Value.Uint64()-samples[1].Value.Uint64()) > limit/8*7 {
			stop(fmt.Errorf("out of memory: the limit is %s; try fewer --workers or a smaller scope", humanize.IBytes(uint64(limit))))
			return
		}
	}
}

// memoryLimit returns the least of the limits that Linux shows: of the machine, of ulimit, and
// of the control groups in which containers and Slurm jobs run.
func memoryLimit() int64 {
	limit := int64(math.MaxInt64)
	lower := func(bytes, less int64) {
		if bytes > max(less, 0) {
			limit = min(limit, bytes-less)
		}
	}
	lower((numberIn("/proc/meminfo", `MemTotal:\s*(\d+)`)+numberIn("/proc/meminfo", `SwapTotal:\s*(\d+)`))<<10, 0)
	lower(numberIn("/proc/self/limits", `Max data size\s*(\d+)`), numberIn("/proc/self/status", `VmData:\s*(\d+)`)<<10)
	lower(numberIn("/proc/self/limits", `Max address space\s*(\d+)`), numberIn("/proc/self/status", `VmSize:\s*(\d+)`)<<10)
	for group := matchIn("/proc/self/cgroup", `(?m)^0::(/.*)$`); group != ""; group = path.Dir(group) {
		if lower(numberIn(path.Join("/sys/fs/cgroup", group, "memory.max"), `^(\d+)`), 0); group == "/" {
			break
		}
	}
	return limit
}

// matchIn returns what the group of a pattern matches in a file of the system, or "".
func matchIn(file, pattern string) string {
	data, _ := files.Limit{Of: "a file of the system", Bytes: 1 << 20}.ReadFile(file) // most systems lack it
	if match := regexp.MustCompile(pattern).FindSubmatch(data); match != nil {
		return string(match[1])
	}
	return ""
}

// numberIn is matchIn for a number, or 0.
func numberIn(file, pattern string) int64 {
	n, _ := strconv.ParseInt(matchIn(file, pattern), 10, 64)
	return n
}
