package machine

import (
	"os"
	"path"
	"strconv"
	"strings"
	"syscall"
)

// memory is the least of the machine's memory with its swap space, and the limits of the
// process's control groups and their ancestors.
func memory() float64 {
	var info syscall.Sysinfo_t
	if syscall.Sysinfo(&info) != nil {
		return 0
	}
	least := (float64(info.Totalram) + float64(info.Totalswap)) * float64(info.Unit)
	groups, _ := os.ReadFile("/proc/self/cgroup") // A file that is missing sets no limit.
	for line := range strings.Lines(string(groups)) {
		// A line is "number:controllers:group", with no controllers in version 2.
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) != 3 || fields[1] != "" && fields[1] != "memory" {
			continue
		}
		name := map[string]string{"": "memory.max", "memory": "memory.limit_in_bytes"}[fields[1]]
		for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
			text, _ := os.ReadFile(path.Join("/sys/fs/cgroup", fields[1], group, name))
			if limit, err := strconv.ParseFloat(strings.TrimSpace(string(text)), 64); err == nil {
				least = min(least, limit)
			}
			if group == "/" {
				break
			}
		}
	}
	return least
}
