package sim

import (
	"context"
	"errors"
)

// ServeOnPseudoTerminal fails: Windows has no pseudo-terminal that passes for a serial port.
func ServeOnPseudoTerminal(context.Context, *Port, func(string) error) error {
	return errors.New("sim needs pseudo-terminals, which Windows lacks; `fieldgauge demo` runs the same simulator")
}
