package instrument

import (
	"math"
	"time"
)

// Seconds rounds to the nanosecond, and stops at 140 years either way: what
// overflows in a plain conversion comes out differently on ARM and on x86.
func Seconds(seconds float64) time.Duration {
	const most = 4.4e18
	if math.IsNaN(seconds) {
		return 0
	}
	return time.Duration(math.Round(min(max(seconds*1e9, -most), most)))
}
