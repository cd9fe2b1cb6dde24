package spray

import (
	"fmt"
	"math"
)

// Past these, a slip in a number or a unit is likelier than a fault in the sprayer.
const (
	leastOfOthers = 1.0 / 20 // a catch, against the others
	mostOfOthers  = 3
	mostOffTarget = 4 // times, either way

	leastFlow, mostFlow       = 0.02 * litrePerMinute, 100 * litrePerMinute
	leastSpacing, mostSpacing = 0.02, 20 // m
	leastSpeed, mostSpeed     = 0.05, 20 // m/s
)

const thousandsHint = "A point or a comma is a decimal mark, so write thousands without one, as in 1200mL."

// doubtPass questions a speed or a spacing that no ground sprayer has.
func doubtPass(s System, speed Speed, spacing float64) (doubts []string) {
	if spacing < leastSpacing || spacing > mostSpacing {
		doubts = append(doubts, fmt.Sprintf("Is the spacing really %s? Check its unit.", s.spacing(spacing)))
	}
	if speed < leastSpeed || speed > mostSpeed {
		doubts = append(doubts, fmt.Sprintf("Is the speed really %s? Check its unit, or the run's distance and time.", s.Speed(speed)))
	}
	return doubts
}

func nearThousandth(ratio float64) bool { return math.Abs(math.Log10(ratio)+3) < 0.3 }

// doubt questions the inputs that are hard to believe, and reports whether advice on them would be worthless.
func (r *CheckResult) doubt() (worthless bool) {
	in, s := r.Input, r.Input.System
	jug, median := s.unit("mL", "floz"), r.median()
	r.Remarks = append(r.Remarks, doubtPass(s, r.Speed, in.Spacing)...)
	for _, c := range r.Caught {
		ratio := float64(c.Flow / median)
		if median == 0 || ratio == 0 || ratio >= leastOfOthers && ratio <= mostOfOthers {
			continue
		}
		r.remark("Did nozzle %d really give %s, where the middle catch is %s? Check the number and its unit.",
			c.Number, show(float64(c.Volume), 4, jug), show(float64(median)*in.CatchTime, 4, jug))
		if nearThousandth(ratio) || nearThousandth(1/ratio) {
			r.remark(thousandsHint)
			worthless = true
		}
	}
	if len(r.Outliers) > 0 {
		return worthless
	}
	switch share := float64(r.Rate) / in.Target; {
	case in.Target > 0 && (share > mostOffTarget || share < 1.0/mostOffTarget):
		r.remark("That is too far off for speed or pressure to mend: check the numbers and units of the catches, their time, the speed, the spacing and the target.")
		if nearThousandth(share) {
			r.remark(thousandsHint)
		}
		r.aimAtTarget()
		r.remark("If all are right, use a nozzle that gives %s.", r.otherNozzle())
		return true
	case r.MeanFlow < leastFlow || r.MeanFlow > mostFlow:
		r.remark("Did each nozzle really give about %s? Check the catches and their time.", s.Flow(r.MeanFlow))
	}
	return false
}
