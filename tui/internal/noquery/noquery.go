// Package noquery keeps Bubble Tea from asking the terminal for its background
// colour on start, which stalls every command for 5 s if no answer comes.
//
// Go initialises packages in order of path as their imports allow. This one
// imports only Lip Gloss and sorts before github.com, so it runs first.
package noquery

import "github.com/charmbracelet/lipgloss"

func init() { lipgloss.SetHasDarkBackground(true) }
