package textfile

import (
	"slices"
	"strings"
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
		"big-endian, no mark":   "\x00a\x00\xe9\x00\n\x00\n\x00b",
		"UTF-32": "\xff\xfe\x00\x00a\x00\x00\x00\xe9\x00\x00\x00" +
			"\n\x00\x00\x00\n\x00\x00\x00b\x00\x00\x00",
		"UTF-32, big-endian": "\x00\x00\xfe\xff\x00\x00\x00a\x00\x00\x00\xe9" +
			"\x00\x00\x00\n\x00\x00\x00\n\x00\x00\x00b",
	} {
		if got := Lines([]byte(data)); !slices.Equal(got, []string{"aé", "", "b"}) {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestTheEncodingIsToldByAMarkOrByManyZeros(t *testing.T) {
	lateZeros := strings.Repeat("a", 512) + strings.Repeat("b\x00", 1000)
	for name, c := range map[string]struct{ data, want string }{
		"a mark and no zeros":        {"\xff\xfe\x2d\x4e", "中"},
		"the same, big-endian":       {"\xfe\xff\x4e\x2d", "中"},
		"a quarter of zeros":         {"a\x00bc", "a\x00bc"},
		"the same, big-endian too":   {"\x00abc", "\x00abc"},
		"more than a quarter":        {"a\x00b\x00\x2d\x4e", "ab中"},
		"zeros only far into a file": {lateZeros, lateZeros},
		"a bad byte in marked UTF-8": {"\xef\xbb\xbfé\xff", "é\xff"},
		"Windows-1252":               {"\x80", "€"},
	} {
		if got := Decode([]byte(c.data)); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestOnlyTheLastLineEndStartsNoLine(t *testing.T) {
	for data, want := range map[string][]string{"": nil, "\ufeff": nil, "\n": {""}, "a\n\n": {"a", ""}} {
		if got := Lines([]byte(data)); !slices.Equal(got, want) {
			t.Errorf("%q: got %q, want %q", data, got, want)
		}
	}
}

func TestEncodeLikeKeepsTheEncodingAndTheLineEnds(t *testing.T) {
	for _, original := range []string{"é\nb\n", "\xe9\r\nb\r\n", "\xef\xbb\xbfa\n", "\xff\xfea\x00\r\x00\n\x00", ""} {
		if got := EncodeLike([]byte(original), Lines([]byte(original))); string(got) != original {
			t.Errorf("%q became %q", original, got)
		}
	}
}
