package cli

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"fieldgauge/instrument"
	"fieldgauge/instrument/link"
	"fieldgauge/instrument/rig"
	"fieldgauge/instrument/sim"
	"fieldgauge/sessions/home"
)

// completeCommand answers the scripts in packaging/completions. It leaves file
// names to the shell, which knows how to quote them.
type completeCommand struct {
	Words []string `arg:"" optional:"" help:"The words after the program's name; the last is the one to complete."`
}

// offers are what may come next on a command line.
type offers struct {
	words []offer
	files bool
}

type offer struct{ word, meaning string }

func (o *offers) add(words ...string) {
	for _, word := range words {
		if word != "" {
			o.words = append(o.words, offer{word: word})
		}
	}
}

func (c *completeCommand) Run(a *app, line *kong.Context) error {
	words := c.Words
	if len(words) == 0 {
		words = []string{""}
	}
	before, typed, lead := slices.Clone(words[:len(words)-1]), words[len(words)-1], ""
	if flag, value, joined := strings.Cut(typed, "="); joined && strings.HasPrefix(flag, "--") {
		before, typed, lead = append(before, flag), value, flag+"="
	}
	next := a.offersAfter(line.Model.Node, before, strings.HasPrefix(typed, "-"))
	text := "words\n"
	if next.files {
		text = "files\n"
	}
	for _, o := range next.words {
		if strings.HasPrefix(o.word, typed) && instrument.Printable(o.word) == o.word {
			meaning, _, _ := strings.Cut(o.meaning, ". ")
			text += fmt.Sprintf("%s%s\t%s\n", lead, o.word, instrument.Printable(strings.TrimSuffix(meaning, ".")))
		}
	}
	_, err := fmt.Fprint(a.stdout, text)
	return err
}

// flagsOf lists the flags that a command takes, with its default command's.
func flagsOf(node *kong.Node) []*kong.Flag {
	if node.DefaultCmd != nil {
		node = node.DefaultCmd
	}
	return slices.Concat(node.AllFlags(true)...)
}

func (a *app) offersAfter(node *kong.Node, words []string, wantsFlag bool) (next offers) {
	var awaited *kong.Flag // whose value comes next
	arguments := 0
	for _, word := range words {
		child := slices.IndexFunc(node.Children, func(n *kong.Node) bool { return n.Name == word })
		switch {
		case word == "=": // bash makes a word of it
		case awaited != nil:
			awaited = nil
		case len(word) > 1 && word[0] == '-':
			for _, flag := range flagsOf(node) {
				if !flag.IsBool() && (word == "--"+flag.Name || word == "-"+string(flag.Short)) {
					awaited = flag
				}
			}
		case child >= 0:
			node = node.Children[child]
		default:
			arguments++
		}
	}
	switch {
	case awaited != nil:
		return a.values(awaited.Value, awaited.PlaceHolder)
	case !wantsFlag && arguments < len(node.Positional):
		return a.values(node.Positional[arguments], "")
	case !wantsFlag && len(node.Children) > 0:
		for _, child := range node.Children {
			if !child.Hidden {
				next.words = append(next.words, offer{child.Name, child.Help})
			}
		}
	default:
		for _, flag := range flagsOf(node) {
			next.words = append(next.words, offer{"--" + flag.Name, flag.Help})
		}
	}
	return next
}

// values are what a flag or an argument can be, going by how it is declared.
func (a *app) values(value *kong.Value, placeholder string) (next offers) {
	switch name := value.Name; {
	case value.Enum != "":
		next.add(value.EnumSlice()...)
	case strings.Contains(value.OrigHelp, "${demos}"):
		for _, demo := range sim.Demos() {
			next.words = append(next.words, offer{demo.Name, demo.About})
		}
	case name == "driver":
		next.add(rig.DriverNames()...)
	case name == "port":
		ports, _ := link.System{}.Ports() // with no list, the shell offers files
		for _, port := range ports {
			next.add(port.Path)
		}
		next.files = true
	case name == "rig":
		for _, path := range a.home.Rigs() {
			next.add(home.Stem(path))
		}
		here, _ := filepath.Glob("*.toml") // bash offers no files beside words
		next.add(here...)
		next.files = true
	case slices.Contains([]string{"file", "session", "out", "report"}, name), strings.Contains(placeholder, "FILE"), placeholder == "SESSION":
		next.files = true
	case strings.Contains(placeholder, "|") && placeholder == strings.ToLower(placeholder):
		next.add(strings.Split(placeholder, "|")...)
	}
	return next
}
