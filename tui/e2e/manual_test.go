//go:build linux

package e2e

import (
	"regexp"
	"strings"
	"testing"
)

// completions are the words offered for the last of some words, after "files" or "words".
func (u *user) completions(words ...string) (offered []string) {
	for line := range strings.Lines(u.run(append([]string{"complete"}, words...)...)) {
		word, _, _ := strings.Cut(strings.TrimSuffix(line, "\n"), "\t")
		offered = append(offered, word)
	}
	return offered
}

func TestCompletionsFollowTheCommandLine(t *testing.T) {
	u := newUser(t)
	u.write("rigs/baler.toml", "")
	for line, want := range map[string]string{
		"de": "words demo design", "sta": "words", "--po": "words --port", "--json ctl st": "words status stop",
		"demo --theme dark s": "words sprayer", "--theme=c": "words --theme=contrast", "--theme = c": "words contrast",
		"design sh": "words shaft", "design shaft --tens": "words --tensile", "record --driver mo": "words modbus",
		"boot b": "files baler", "export ": "files", "export 1 -o ": "files", "fit a.csv --decimal ": "words point comma", "--baud ": "words",
	} {
		if got := strings.Join(u.completions(strings.Split(line, " ")...), " "); got != want {
			t.Errorf("%q gives %q, want %q", line, got, want)
		}
	}
}

func TestTheManPageHasWhatHelpHas(t *testing.T) {
	u := newUser(t)
	page := strings.ReplaceAll(u.run("manual"), `\-`, "-")
	for _, command := range []string{"record", "doctor", "spray plan", "design shaft"} {
		section := regexp.MustCompile(`(?s)\.SS "fieldgauge ` + command + `".*?\n\.S`).FindString(page)
		for _, flag := range regexp.MustCompile(`(?m)^ +(?:-., )?(--[a-z-]+)=`).FindAllStringSubmatch(u.run(append(strings.Fields(command), "--help")...), -1) {
			if !strings.Contains(section, flag[1]+`\fR`) && (flag[1] != "--report" || command != "design shaft") { // that one is design's
				t.Errorf("%s %s is not in\n%s", command, flag[1], section)
			}
		}
	}
	if !strings.Contains(page, `\fB--tensile\fR`) || strings.Contains(page, "fieldgauge station\"") {
		t.Error("the page lacks a calculator's flag, or has a hidden command")
	}
}
