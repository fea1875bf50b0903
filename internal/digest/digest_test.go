package digest

import "testing"

var texts = []string{"", "a", "b", "ab", "ba", "a\x00"}

func TestBytesAndStringsHaveOneDigest(t *testing.T) {
	for _, text := range texts {
		if Of(text) != OfBytes([]byte(text)) {
			t.Errorf("%q has two digests", text)
		}
	}
}

// A half that is constant, or that repeats the other, would leave only 64 bits.
func TestEachHalfTellsTextsApartByItself(t *testing.T) {
	seen := map[uint64]string{}
	for _, text := range texts {
		for _, half := range Of(text) {
			if other, repeated := seen[half]; repeated {
				t.Errorf("%q and %q share the half %#x", text, other, half)
			}
			seen[half] = text
		}
	}
}
