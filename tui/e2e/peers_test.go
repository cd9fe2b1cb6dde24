//go:build linux && peers

package e2e

import (
	"os/exec"
	"strings"
	"testing"
)

// python runs a script with Debian's Python, which has Debian's packages.
func (u *user) python(script string, args ...string) string {
	u.t.Helper()
	cmd := exec.Command("/usr/bin/python3", append([]string{"-c", script}, args...)...)
	cmd.Dir = u.home
	out, err := cmd.CombinedOutput()
	if err != nil {
		u.t.Fatalf("%v: %s", err, out)
	}
	return strings.TrimSpace(string(out))
}

func TestPeerOpenpyxlReadsTheWorkbook(t *testing.T) {
	u := newUser(t)
	u.try("=cmd(),b\n1.5,-2\n", "record", "--port", "-", "--out", "run.db")
	u.run("export", "run.db", "--out", "run.xlsx")
	got := u.python(`import openpyxl; print([(c.data_type, c.value) for r in openpyxl.load_workbook("run.xlsx")["samples"] for c in r[1:]])`)
	if want := "[('s', '=cmd()'), ('s', 'b'), ('n', 1.5), ('n', -2)]"; got != want {
		t.Errorf("got %s", got)
	}
}

func TestPeerTmuxShowsTheConsoleWhole(t *testing.T) {
	u := newUser(t)
	cmd := u.command()
	tmux := exec.Command("tmux", "-u", "-S", u.path("tmux"), "-f", "/dev/null", "new-session", binary+" demo")
	tmux.Env, tmux.Dir = cmd.Env, cmd.Dir
	c := u.terminal(tmux).see(`\d rpm`, `(?m)^│ .*┤[⠁-⣿ ┄╌]*[⠁-⣿]{4}[⠁-⣿ ┄╌]*│$`, `(?m)^╰─{78}╯$`).press("q")
	if c.exitStatus() != 0 {
		t.Error("tmux did not end with the console")
	}
}
