package theme

import "testing"

func TestDetect(t *testing.T) {
	for _, c := range []struct {
		env  map[string]string
		want Look
	}{
		{map[string]string{"TERM": "xterm-256color"}, Look{"dark", Colours256, false}},
		{map[string]string{"TERM": "xterm-256color", "NO_COLOR": "1", "LANG": "pt_BR.UTF-8"}, Look{"dark", NoColour, false}},
		{map[string]string{"TERM": "linux", "LANG": "C.UTF-8"}, Look{"dark", Colours16, true}},
		{map[string]string{"TERM": "xterm", "LANG": "C.UTF-8", "LC_ALL": "C"}, Look{"dark", Colours16, true}},
	} {
		if got := Detect(func(name string) string { return c.env[name] }); got != c.want {
			t.Errorf("%v: got %+v", c.env, got)
		}
	}
}

func TestNothingIsInvisibleAndOnlyAlarmsAreRed(t *testing.T) {
	for _, name := range Names {
		for _, colours := range []Colours{Colours16, Colours256} {
			pens := Look{Theme: name, Colours: colours}.Pens()
			for style, pen := range pens {
				if sheet := sheetOf(name); sheet[style].GetForeground() == sheet[style].GetBackground() {
					t.Errorf("%s: style %d is drawn in its own background", name, style)
				}
				if Style(style) != Alarm && pen.Foreground == pens[Alarm].Foreground {
					t.Errorf("%s, %d colours: style %d has the alarms' colour", name, colours, style)
				}
			}
		}
	}
}
