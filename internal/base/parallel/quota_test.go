package parallel

import (
	"math"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
)

// CPUQuota is for the tests of the package's API.
var CPUQuota = cpuQuota

func TestQuotas(t *testing.T) {
	const version1, version2 = "sys/fs/cgroup/cpu/", "sys/fs/cgroup/"
	for name, c := range map[string]struct {
		groups string
		files  map[string]string
		want   float64
	}{
		"another system": {"", nil, math.Inf(1)},
		"no limit":       {"0::/a\n", map[string]string{version2 + "a/cpu.max": "max 100000\n"}, math.Inf(1)},
		"container":      {"0::/\n", map[string]string{version2 + "cpu.max": "50000 100000\n"}, 0.5},
		"ancestor": {"0::/a/b:c\n", map[string]string{
			version2 + "a/cpu.max": "150000 100000\n", version2 + "a/b:c/cpu.max": "400000 100000\n",
		}, 1.5},
		"version 1 in a container": {"3:cpuset:/x\n2:cpu,cpuacct:/docker/a\n0::/\n", map[string]string{
			version1 + "cpu.cfs_quota_us": "25000\n", version1 + "cpu.cfs_period_us": "100000\n",
			version1 + "x/cpu.cfs_quota_us": "1000\n", version1 + "x/cpu.cfs_period_us": "100000\n",
		}, 0.25},
		"version 1 without a limit": {"1:cpu:/\n", map[string]string{
			version1 + "cpu.cfs_quota_us": "-1\n", version1 + "cpu.cfs_period_us": "100000\n",
		}, math.Inf(1)},
	} {
		root := fstest.MapFS{"proc/self/cgroup": {Data: []byte(c.groups)}}
		for path, text := range c.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		assert.Equal(t, c.want, readQuota(root), name)
	}
}
