package events

import (
	"reflect"
	"strings"
	"testing"
)

const flatTick = `{"v":1,"type":"observation","series":"us.vix","period":"2008-10-10","known_at":"2008-10-10T22:00:00.25Z","value":69.95}`

func TestUsualEventsTakeTheQuickPath(t *testing.T) {
	spaced := strings.NewReplacer(`":`, `": `, `,`, `, `).Replace(flatTick)
	nav := `{"value":-0.5,"total_return":2,"v":1,"type":"fund_nav","entity":"a","period":"2020-01-02","known_at":"2020-01-02T00:00:00Z","source":"x:y","provenance":"simulated"}`
	for _, text := range []string{flatTick, spaced, nav} {
		if !checkFlat(t, text) {
			t.Errorf("gave up on %s", text)
		}
	}
}

// FuzzFlatAgreesWithAny guards the log's meaning: which decoder reads an event must never matter.
func FuzzFlatAgreesWithAny(f *testing.F) {
	for _, change := range [][2]string{
		{"69.95", "069.95"}, {"69.95", "69."}, {"69.95", "-"}, {"69.95", "6e1"},
		{"69.95", "null"}, {"69.95", strings.Repeat("9", 400)},
		{`"v":1`, `"v":1.0`}, {`"v":1`, `"v":12`}, {`"v":1`, `"v":1,"v":1`}, {"}", ",}"}, {"}", "}}"}, {"{", ""},
		{"T22", "T2"}, {".25", ",25"}, {"Z", "+24:00"}, {"us.vix", `us\u002evix`},
		{"us.vix", "\xff"}, {`,"value":69.95`, ""},
	} {
		f.Add(strings.Replace(flatTick, change[0], change[1], 1))
	}
	f.Fuzz(func(t *testing.T, text string) { checkFlat(t, text) })
}

func checkFlat(t *testing.T, text string) bool {
	got, ok := decodeFlat([]byte(text))
	if want, err := decodeAny([]byte(text)); ok && (err != nil || !reflect.DeepEqual(got, want)) {
		t.Errorf("%s gave %+v, want %+v, %v", text, got, want, err)
	}
	return ok
}

func BenchmarkDecode(b *testing.B) {
	for text := []byte(flatTick); b.Loop(); {
		if _, err := Decode(text); err != nil {
			b.Fatal(err)
		}
	}
}
