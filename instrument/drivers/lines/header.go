package lines

import (
	"regexp"
	"slices"
	"strings"

	"fieldgauge/calc/units"
	"fieldgauge/instrument"
)

var (
	// Words and marks that give away a greeting or a debug message.
	bannerPattern = regexp.MustCompile(`(?i)!|\.\.|\.$|^\W+$|^v\d|\b(ready|boot\w*|reboot\w*|reset|start(ed|ing)?|init\w*|hello|welcome|setup|done|ok|debug|readings|version|waiting|connected|calibrating|failed|warning)\b`)
	spacedHeading = regexp.MustCompile(`\S+(\s+[(\[][^)\]]*[)\]])?`)
)

// headerFields reads a line of text as the names of the bare numbers that
// follow it, or returns nil: it must be split as they are, into as many names.
func headerFields(line string, following *reading) []instrument.Field {
	line = strings.TrimSpace(strings.TrimLeft(line, "\ufeff# "))
	line = strings.TrimRight(line, ",;")
	var headings []string
	switch separator := following.separator; {
	case separator != ' ' && separator != 0 && strings.IndexByte(line, separator) >= 0:
		headings = strings.Split(line, string(separator))
	case strings.ContainsAny(line, ",;\t"):
		headings = strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(",;\t", r) })
	case separator == ' ' || separator == 0 || strings.HasSuffix(line, ":"):
		headings = spacedHeading.FindAllString(line, -1)
	}
	if len(headings) != len(following.parts) || (!strings.ContainsAny(line, ",;\t") && bannerPattern.MatchString(line)) {
		return nil
	}
	var fields []instrument.Field
	for i, heading := range headings {
		heading = strings.Trim(strings.TrimSuffix(strings.TrimSpace(heading), ":"), `"`)
		if _, _, isValue := valueOf([]byte(heading)); isValue || heading == "n/a" || len(heading) > longestLabel || strings.Contains(heading, ":") {
			return nil
		}
		field := fieldNamed(heading)
		field.Column = i + 1
		for slices.ContainsFunc(fields, func(f instrument.Field) bool { return f.Name == field.Name }) {
			field.Name += "'"
		}
		fields = append(fields, field)
	}
	return fields
}

// openingHeader finds the header among the text that came before the first
// numbers. A line of units may follow it. One that is not the last line must
// have separators, or any word of a banner would do.
func openingHeader(texts []string, following *reading) []instrument.Field {
	var unitRow []instrument.Field
	for i, text := range slices.Backward(texts) {
		fields := headerFields(text, following)
		if fields == nil || (i < len(texts)-1 && !strings.ContainsAny(text, ",;\t")) {
			continue
		}
		unitOfHeading := func(f instrument.Field) (units.Unit, error) { return units.Parse(strings.Trim(f.Name, "-()[]'")) }
		if unitRow == nil && !slices.ContainsFunc(fields, func(f instrument.Field) bool { _, err := unitOfHeading(f); return err != nil }) {
			unitRow = fields
			continue
		}
		for j := range unitRow {
			if fields[j].Unit.None() {
				fields[j].Unit, _ = unitOfHeading(unitRow[j])
			}
		}
		return fields
	}
	return unitRow // names that only look like units, such as "t,V"
}

var colourCode = regexp.MustCompile("\x1b\\[[0-9;]*m")

// fieldNamed makes a field of a label or a heading, taking a unit from its
// brackets if they hold one.
func fieldNamed(label string) instrument.Field {
	label = instrument.Printable(colourCode.ReplaceAllString(label, ""))
	name, bracketed := units.SplitHeading(label)
	unit, err := units.Parse(bracketed)
	if err != nil || name == "" {
		return instrument.Field{Name: label}
	}
	return instrument.Field{Name: name, Unit: unit}
}
