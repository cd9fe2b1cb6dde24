package terminal

import (
	"slices"
	"time"
)

// Bytes a second that the screen may cost. A larger window gets more, in
// proportion, unless the link is slow.
const (
	usualBudget = 3700
	slowBudget  = 1500
	usualCells  = 80 * 24
)

const (
	pingEvery = 500 * time.Millisecond
	window    = 2500     // bytes that may be on their way, at 80×24
	trickle   = 16 << 10 // and at a frame a second, if the terminal has stopped answering

	// A ping is numbered by the column that the cursor is in when it is asked for.
	firstColumn, columns = 2, 30
)

// pace decides when a frame may go. It keeps to a budget of bytes, and asks the
// terminal for its cursor to learn how far behind it is: SSH would otherwise
// queue minutes of old frames on a slow link, and show them as if they were live.
type pace struct {
	slow      bool
	credit    float64
	filled    time.Time
	lastFrame time.Time

	sent, arrived int // bytes
	pings         []sentPing
	lastPing      sentPing
	asked         time.Time
	lastAnswer    time.Time
	thawed        bool // answers have resumed after a long silence
}

type sentPing struct{ column, after int }

func (p *pace) allows(now time.Time, cells int, urgent bool) bool {
	size := float64(max(cells, usualCells)) / usualCells
	budget := usualBudget * size
	if p.slow {
		budget = slowBudget
	}
	p.credit, p.filled = min(p.credit+budget*now.Sub(p.filled).Seconds(), budget/4), now
	overdue := now.Sub(p.lastFrame) >= time.Second
	if underWay := p.sent - p.arrived; float64(underWay) > window*size && !p.lastAnswer.IsZero() {
		return overdue && underWay < trickle && now.Sub(p.lastAnswer) > 3*time.Second
	}
	if urgent {
		p.credit = max(p.credit, 0)
	}
	// However dear a frame was, the reading on screen is never over a second old.
	return p.credit >= 0 || overdue
}

func (p *pace) spend(now time.Time, bytes int) {
	p.credit, p.lastFrame, p.sent = max(p.credit-float64(bytes), -2*usualBudget), now, p.sent+bytes
}

// ping returns the column from which to ask, or 0 if it is not yet time.
func (p *pace) ping(now time.Time) int {
	if now.Sub(p.asked) < pingEvery*9/10 && p.sent-p.lastPing.after < window/2 {
		return 0
	}
	p.asked, p.lastPing = now, sentPing{firstColumn + (p.lastPing.column+1-firstColumn+columns)%columns, p.sent}
	p.pings = append(p.pings[max(0, len(p.pings)+1-columns):], p.lastPing)
	return p.lastPing.column
}

func (p *pace) answered(now time.Time, column int) {
	p.thawed = p.thawed || !p.lastAnswer.IsZero() && now.Sub(p.lastAnswer) > 10*time.Second
	p.lastAnswer = now
	i := slices.IndexFunc(p.pings, func(ping sentPing) bool { return ping.column == column })
	if i < 0 { // a narrow window, or a terminal that does not track its cursor
		i = len(p.pings) - 1
	}
	if i >= 0 {
		p.arrived, p.pings = p.pings[i].after, p.pings[i+1:]
	}
}
