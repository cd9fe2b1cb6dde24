package profile

import (
	"bytes"
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"
)

// file is a profile as it is written.
type file struct {
	About    string         `toml:"about"`
	Bauds    []int          `toml:"bauds"`
	Framing  string         `toml:"framing"`
	LineEnd  string         `toml:"line_end"`
	Ask      askTable       `toml:"ask"`
	Detect   *detectTable   `toml:"detect"`
	Settings []settingTable `toml:"setting"`
	Fields   []fieldTable   `toml:"field"`
	Replies  []replyTable   `toml:"reply"`
	Example  exampleTable   `toml:"example"`
}

type askTable struct {
	First   []string `toml:"first"`
	Send    string   `toml:"send"`
	Every   string   `toml:"every"`
	Timeout string   `toml:"timeout"`
	Unasked bool     `toml:"unasked"`
}

type detectTable struct {
	Send    string `toml:"send"`
	Pattern string `toml:"pattern"`
}

type settingTable struct {
	Name     string   `toml:"name"`
	Default  string   `toml:"default"`
	Choices  []string `toml:"choices"`
	UnitLike string   `toml:"unit_like"`
}

type fieldTable struct {
	Name       string  `toml:"name"`
	Unit       string  `toml:"unit"`
	OverloadAt float64 `toml:"overload_at"`
}

type replyTable struct {
	Pattern  string   `toml:"pattern"`
	Negative []string `toml:"negative"`
	KeepSign []string `toml:"keep_sign"`
	Overload []string `toml:"overload"`
	Unstable bool     `toml:"unstable"`
	Notice   string   `toml:"notice"`
	Error    string   `toml:"error"`
}

type exampleTable struct {
	Reply    string             `toml:"reply"`
	Identity string             `toml:"identity"`
	Values   map[string]float64 `toml:"values"`
}

// decode reads TOML strictly, and gives the line of a fault.
func decode(data []byte, into *file) (line int, err error) {
	err = toml.NewDecoder(bytes.NewReader(data)).DisallowUnknownFields().Decode(into)
	if unknown, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		line, _ = unknown.Errors[0].Position()
		key := unknown.Errors[0].Key()
		return line, fmt.Errorf("unknown key %q; the keys here are %s", key[len(key)-1],
			strings.Join(keysAt(reflect.TypeFor[file](), key[:len(key)-1]), ", "))
	}
	wrong, ok := errors.AsType[*toml.DecodeError](err)
	if !ok {
		return 1, err
	}
	line, _ = wrong.Position()
	lines := strings.Split(string(data), "\n")
	text, message := strings.TrimSpace(lines[min(line, len(lines))-1]), strings.TrimPrefix(wrong.Error(), "toml: ")
	switch {
	case strings.ContainsAny(text, "“”‘’"):
		message = "curly quotes; use straight ones"
	case text == "[setting]" || text == "[field]" || text == "[reply]":
		message = "write it with double brackets, [" + text + "]"
	case strings.Contains(message, "escape"):
		message = "a pattern with backslashes goes in single quotes"
	case strings.Contains(message, "cannot decode") || strings.Contains(message, "cannot store"):
		message = "the value is of the wrong sort (text and times go in quotes, plain numbers do not, lists go in [ ])"
	case strings.Contains(text, "=") && !strings.ContainsAny(text, `"'[{`) && !strings.Contains(message, "already"):
		message = "text and times go in quotes"
	}
	return line, fmt.Errorf("%s, in: %.60s", message, text)
}

func keysAt(t reflect.Type, path []string) (keys []string) {
	for t.Kind() == reflect.Slice || t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct {
		return nil
	}
	for field := range t.Fields() {
		key := field.Tag.Get("toml")
		if len(path) > 0 && key == path[0] {
			return keysAt(field.Type, path[1:])
		}
		keys = append(keys, key)
	}
	return keys
}

// place is a table of the file; the index counts those of one name.
type place struct {
	table string
	index int
}

// mistake is a fault in a profile, with where it was written.
type mistake struct {
	place
	key   string
	cause error
}

func (p place) wrong(key string, cause error) *mistake { return &mistake{p, key, cause} }

func (m *mistake) Error() string {
	return strings.TrimSpace(m.table+" "+m.key) + ": " + m.cause.Error()
}

// line finds the key, or else the head of the table that lacks it.
func (m *mistake) line(data []byte) int {
	var parser unstable.Parser
	parser.Reset(data)
	line, current, seen := 1, place{}, map[string]int{}
	for parser.NextExpression() {
		expression := parser.Expression()
		names := expression.Key()
		names.Next()
		name, at := strings.ToLower(string(names.Node().Data)), parser.Shape(names.Node().Raw).Start.Line
		if expression.Kind == unstable.KeyValue {
			if current == m.place && name == m.key || current.table == "" && name == m.table {
				return at
			}
			continue
		}
		if current = (place{name, seen[name]}); current == m.place {
			line = at
		}
		seen[name]++
	}
	return line
}
