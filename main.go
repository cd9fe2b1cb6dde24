// Fieldgauge is a terminal console for farm-machinery instruments.
package main

import (
	"os"

	"fieldgauge/tui/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }
