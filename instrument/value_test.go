package instrument

import (
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

func TestValuesKeepTheirDigits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringMatching(`(0|-?[1-9][0-9]{0,8})(\.[0-9]{1,9})?`).Draw(t, "text")
		value, size := ParseValue([]byte(text))
		want, _ := strconv.ParseFloat(text, 64)
		if size != len(text) || value.String() != text || value.Float() != want {
			t.Fatalf("%s came back as %s, %v", text, value, value.Float())
		}
	})
}

func TestValuesAgreeWithStrconv(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.Float64Range(1e-90, 1e90).Draw(t, "number")
		value, _ := ParseValue(strconv.AppendFloat(nil, -want, 'e', -1, 64))
		if again, _ := strconv.ParseFloat(value.String(), 64); value.Float() != -want || again != -want {
			t.Fatalf("%v came back as %v and %s", -want, value.Float(), value)
		}
	})
}

func TestWhatIsNotANumber(t *testing.T) {
	for _, text := range []string{"", "nan", "inf", "-", ".", "e5", "1e400"} {
		if value, size := ParseValue([]byte(text)); size != 0 {
			t.Errorf("%q was read as %v", text, value)
		}
	}
}
