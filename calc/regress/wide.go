package regress

import "math"

// wide is a number of about 32 digits, as the sum of two float64 (Dekker, 1971).
// Turning a polynomial in centred x back into powers of x cancels many digits,
// and these are the digits to spare.
type wide struct{ high, low float64 }

func exactSum(a, b float64) wide {
	sum := a + b
	shift := sum - a
	return wide{sum, (a - (sum - shift)) + (b - shift)}
}

func (a wide) plus(b wide) wide {
	sum := exactSum(a.high, b.high)
	return exactSum(sum.high, sum.low+a.low+b.low)
}

func (a wide) minus(b wide) wide { return a.plus(wide{-b.high, -b.low}) }

func (a wide) times(b wide) wide {
	product := float64(a.high * b.high) // the conversion keeps the compiler from fusing it
	return exactSum(product, math.FMA(a.high, b.high, -product)+a.high*b.low+a.low*b.high)
}

func (a wide) over(b wide) wide {
	first := a.high / b.high
	return exactSum(first, a.minus(b.times(wide{high: first})).high/b.high)
}
