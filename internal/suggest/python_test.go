package suggest

import "testing"

func TestQuote(t *testing.T) {
	for text, want := range map[string]string{`plain`: `"plain"`, `"~chain~"`: `'"~chain~"'`, `it's "so"`: `"it's \"so\""`, "a\nb\\": `"a\nb\\"`} {
		if got := quote(text); got != want {
			t.Errorf("%q gives %s, want %s", text, got, want)
		}
	}
}
