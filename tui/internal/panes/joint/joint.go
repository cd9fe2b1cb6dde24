// Package joint is the Joint pane: a guided stiffness test from a plan, through
// its load levels, to C* and M*; and the catalogue, with predictions from it.
package joint

import (
	"fmt"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"fieldgauge/instrument/sim"
	"fieldgauge/sessions/jointrun"
	"fieldgauge/sessions/live"
	"fieldgauge/sessions/station"
	"fieldgauge/tui/internal/panes"
	"fieldgauge/tui/internal/screen"
	"fieldgauge/tui/internal/theme"
	"fieldgauge/tui/internal/widgets"
)

// view is one of the pane's screens.
type view interface {
	draw(screen.Area)
	key(tea.KeyMsg) bool
	typing() bool
}

// Pane is the Joint pane.
type Pane struct {
	desk *panes.Desk
	file jointrun.File
	view view

	run   *jointrun.Run // nil before the first test
	stamp time.Time     // of its file, as last read or written
}

// New returns the pane.
func New(desk *panes.Desk) *Pane {
	p := &Pane{desk: desk, file: jointrun.FileOf(desk.Home)}
	p.showMenu()
	return p
}

// Refresh implements panes.Pane.
func (p *Pane) Refresh(_, _ int) {
	if stamp := p.file.Stamp(); !stamp.Equal(p.stamp) { // left by an earlier console, or changed by another
		run, err := p.file.Load()
		p.desk.Tell("", err)
		p.run, p.stamp = run, stamp
		p.showTest()
	}
	var request live.Request
	s, stepping := p.view.(*stepView)
	if stepping && !p.run.Plan.Typed {
		request.Probes = p.run.Plan.Channels
	}
	if p.desk.Fetch(request); stepping && !p.run.Plan.Typed {
		s.watch()
	}
}

// keep saves the test, and shows it where it now stands.
func (p *Pane) keep() {
	p.desk.Tell("", p.file.Save(p.run))
	p.stamp = p.file.Stamp()
	p.showTest()
}

func (p *Pane) showTest() {
	switch {
	case p.run == nil:
		p.showMenu()
	case p.run.Done():
		p.view = newResult(p)
	default:
		p.view = newStep(p)
	}
}

// channels lists the live channels; a replay has none.
func (p *Pane) channels() []live.Reading {
	if p.desk.Frame.Rig == "" || p.desk.Player != nil {
		return nil
	}
	return p.desk.Frame.Channels
}

func (p *Pane) hands(action sim.Action) {
	if plan := p.run.Plan; p.desk.Frame.Demo && p.desk.Player == nil && !plan.Typed && plan.Rig == p.desk.Frame.Rig {
		p.desk.Do(station.Hands{Action: action})
	}
}

func (p *Pane) specimen() string {
	return strings.Trim(p.run.Plan.Material+", "+p.run.Plan.Finish, ", ")
}

// Draw implements panes.Pane.
func (p *Pane) Draw(a screen.Area) { p.view.draw(a) }

// Key implements panes.Pane.
func (p *Pane) Key(key tea.KeyMsg) bool { return p.view.key(key) }

// Typing implements panes.Pane.
func (p *Pane) Typing() bool { return p.view.typing() }

// Help implements panes.Pane.
func (p *Pane) Help() []widgets.Hint {
	return widgets.Hints("↑ ↓", "choose; in a form, ← → too", "Enter", "start; take a step at the load that is on", "h", "hold the automatic steps, or go on",
		"u", "undo the last reading", "s", "skip the conditioning", "z", "start this level again", "f", "finish with the levels so far",
		"← →", "another level's plots; another curve", "a", "add the result to the catalogue", "p", "predict from the result", "w", "write the report",
		"Esc", "back; the test is kept")
}

type menuItem struct {
	title, about string
	open         func()
}

type menu struct {
	*Pane
	list widgets.List
}

func (p *Pane) showMenu() { p.view = &menu{Pane: p} }

func (m *menu) items() (items []menuItem) {
	if m.run != nil && m.run.Done() {
		items = append(items, menuItem{"last result", m.specimen(), m.showTest})
	} else if m.run != nil {
		items = append(items, menuItem{"go on", fmt.Sprintf("at level %d of %d: %s", m.run.Next().Level+1, len(m.run.Plan.Levels), m.specimen()), m.showTest})
	}
	liveTest := menuItem{"live test", "a load cell and three probes", func() { m.view = newPlan(m.Pane, false) }}
	if len(m.channels()) < len(jointrun.Plan{}.Channels) {
		liveTest.about = "needs a rig with a load cell and three probes"
		liveTest.open = func() { m.desk.Tell("open such a rig in pane 1, or try `fieldgauge demo joint`", nil) }
	}
	return append(items, liveTest,
		menuItem{"typed test", "read the dials, and type them in", func() { m.view = newPlan(m.Pane, true) }},
		menuItem{"catalogue", "browse materials and finishes, and predict from one", func() { m.view = newCatalogue(m.Pane) }})
}

func (m *menu) typing() bool { return false }

func (m *menu) key(key tea.KeyMsg) bool {
	items := m.items()
	moved := m.list.Key(key.String(), len(items))
	if key.Type == tea.KeyEnter {
		items[m.list.At].open()
		return true
	}
	return moved
}

func (m *menu) draw(a screen.Area) {
	items := m.items()
	top, bottom := a.Above(len(items) + 4)
	inside := widgets.Titled("joint stiffness", widgets.Hints("↑↓", "choose", "Enter", "open")...).Draw(top).Inset(1, 1)
	m.list.Draw(inside, len(items), func(row screen.Area, i int, chosen bool) {
		widgets.Choice(row, screen.Say(theme.Bright, widgets.Pad(items[i].title, 14)).And(theme.Muted, items[i].about), chosen)
	})
	inside = widgets.Titled("the method").Draw(bottom).Inset(1, 1)
	y := widgets.Paragraph(inside, 0, "Two machined faces close by λ = C·P^M: λ in µm, P in kgf/cm².", theme.Bright)
	widgets.Paragraph(inside, y+1, "A stack of rings is pressed to each of several load levels. The first loading to a level is partly plastic, "+
		"so the stack is cycled until its zero returns, and only then is one cycle recorded. Each cycle gives a C and an M. "+
		"Lines through those give C* and M* at 25 kgf/cm².", theme.Muted)
}
