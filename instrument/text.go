package instrument

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Printable makes text from a device or a file safe to show: control codes,
// direction marks and broken UTF-8 become a visible stand-in.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\t':
			return ' '
		case !unicode.IsGraphic(r):
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// PlainText turns a small file, as any editor saves it, into UTF-8 with LF line
// ends. It takes a byte-order mark, UTF-16 and Windows-1252.
func PlainText(data []byte) []byte {
	var decoder transform.Transformer = charmap.Windows1252.NewDecoder()
	switch {
	case len(data) > 1 && data[0] != 0 && data[1] == 0:
		decoder = utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM).NewDecoder()
	case len(data) > 1 && data[0] == 0 && data[1] != 0:
		decoder = utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM).NewDecoder()
	case utf8.Valid(data):
		decoder = transform.Nop
	}
	if text, _, err := transform.Bytes(utf16.BOMOverride(decoder), data); err == nil {
		data = text
	}
	return []byte(strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ", "\x1a", "").Replace(string(data)))
}
