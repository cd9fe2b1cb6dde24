//go:build !linux

package cli

// releaseStartupPages is done on Linux alone.
func releaseStartupPages() {}
