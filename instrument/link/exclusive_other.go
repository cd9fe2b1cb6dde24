//go:build unix && !linux

package link

// isExclusive cannot be asked here; the open itself fails for all but root.
func isExclusive(int) bool { return false }
