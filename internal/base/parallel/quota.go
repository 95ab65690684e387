package parallel

import (
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// cpuQuota returns the number of processors' worth of time that Linux grants this
// process, or +Inf if there is no limit. GOMAXPROCS does not tell: the runtime rounds
// the quota up, and never goes below 2 for it.
var cpuQuota = sync.OnceValue(func() float64 { return readQuota(os.DirFS("/")) })

// readQuota returns the tightest quota of the process's control groups and their
// ancestors. In a container only some of those folders exist.
func readQuota(root fs.FS) float64 {
	read := func(name string) string {
		data, _ := fs.ReadFile(root, name) // A file that is missing sets no limit.
		return string(data)
	}
	quota := math.Inf(1)
	for line := range strings.Lines(read("proc/self/cgroup")) {
		// A line is "number:controllers:group", with no controllers in version 2.
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) != 3 {
			continue
		}
		for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
			if fields[1] == "" {
				quota = min(quota, parseQuota(read(path.Join("sys/fs/cgroup", group, "cpu.max"))))
			} else if slices.Contains(strings.Split(fields[1], ","), "cpu") {
				prefix := path.Join("sys/fs/cgroup/cpu", group, "cpu.cfs_")
				quota = min(quota, parseQuota(read(prefix+"quota_us")+" "+read(prefix+"period_us")))
			}
			if group == "/" {
				break
			}
		}
	}
	return quota
}

// parseQuota divides the time allowed by its period. Without a limit the time is
// "max" or -1.
func parseQuota(text string) float64 {
	if fields := strings.Fields(text); len(fields) == 2 {
		allowed, _ := strconv.ParseFloat(fields[0], 64)
		period, _ := strconv.ParseFloat(fields[1], 64)
		if allowed > 0 && period > 0 {
			return allowed / period
		}
	}
	return math.Inf(1)
}
