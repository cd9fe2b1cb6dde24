// Package e2e tests the real binary as its operator meets it: on
// pseudo-terminals, by keys, through a terminal emulator.
package e2e
