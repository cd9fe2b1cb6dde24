// Package station is the background process that owns the ports, and the
// client by which consoles and `ctl` reach it through a Unix socket.
package station

import (
	"time"

	"fieldgauge/sessions/live"
)

// A connection opens with one line of JSON each way: a greeting and its answer.
// That much stays the same in every version, so that any `ctl` can ask after or
// end any station. What follows it for a console is gob, and needs equal versions.

type purpose string

const (
	forConsole purpose = "console"
	forStatus  purpose = "status"
	forStop    purpose = "stop"
	forQuit    purpose = "quit"
)

type greeting struct {
	Purpose purpose `json:"purpose"`
	Version string  `json:"version"`
	Reason  string  `json:"reason,omitempty"` // for a stop
}

type answer struct {
	Error  string `json:"error,omitempty"`
	Status Status `json:"status"`
}

// Status is how a station stands.
type Status struct {
	PID       int          `json:"pid"`
	Version   string       `json:"version"`
	Consoles  int          `json:"consoles"`
	Rig       string       `json:"rig"`
	Recording bool         `json:"recording"`
	Path      string       `json:"path"`
	Samples   int64        `json:"samples"` // in the recording; if there is none, since the rig was opened
	Rejected  int64        `json:"rejected"`
	Links     []LinkStatus `json:"links"`
	Alarms    []string     `json:"alarms"`
	Motor     *MotorStatus `json:"motor"` // nil if the rig has none
}

// MotorStatus is how its motor stands.
type MotorStatus struct {
	Armed    bool     `json:"armed"`
	Mode     string   `json:"mode"`
	Duty     float64  `json:"duty_percent"`
	Reported *float64 `json:"reported_duty_percent"` // nil while the controller is silent
	LastStop string   `json:"last_stop"`
}

// LinkStatus is how one of its links stands.
type LinkStatus struct {
	Port      string  `json:"port"`
	Connected bool    `json:"connected"`
	Driver    string  `json:"driver"`
	Baud      int     `json:"baud"`
	Rate      float64 `json:"rate_hz"`
	Problem   string  `json:"problem"`
}

// View is how a console has arranged its screen. The station keeps the latest,
// so that the screen comes back as it was after a dropped link.
type View struct {
	Pane  int
	Large string
	Span  time.Duration
	Units map[string]string // by channel
}

type call struct {
	Command Command // or else a frame is wanted
	Request live.Request
	View    View

	Watching bool          // someone is at the far end,
	Silence  time.Duration // and was last heard this long ago
}

type reply struct {
	Frame   live.Frame
	Message string
	Error   string
}

// MaxConsoles is how many consoles one station serves.
const MaxConsoles = 16
