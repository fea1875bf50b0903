package textfile

import (
	"slices"
	"testing"
)

func TestEveryEncodingGivesTheSameLines(t *testing.T) {
	for name, data := range map[string]string{
		"UTF-8":                 "aé\n\nb\n",
		"no last line end":      "aé\n\nb",
		"byte-order mark":       "\xef\xbb\xbfaé\r\n\r\nb\r\n",
		"Latin-1":               "a\xe9\n\nb\n",
		"old Mac":               "aé\r\rb\r",
		"terminal capture":      "aé\r\r\n\r\r\nb\r\r\n",
		"UTF-16":                "\xff\xfea\x00\xe9\x00\n\x00\n\x00b\x00",
		"UTF-16, big-endian":    "\xfe\xff\x00a\x00\xe9\x00\n\x00\n\x00b",
		"UTF-16 without a mark": "a\x00\xe9\x00\n\x00\n\x00b\x00",
		"UTF-32":                "\xff\xfe\x00\x00a\x00\x00\x00\xe9\x00\x00\x00\n\x00\x00\x00\n\x00\x00\x00b\x00\x00\x00",
	} {
		if got := Lines([]byte(data)); !slices.Equal(got, []string{"aé", "", "b"}) {
			t.Errorf("%s: got %q", name, got)
		}
	}
}
