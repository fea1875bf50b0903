package ipv4

import (
	"net/netip"
	"testing"
)

func TestAddressIsZeroForWhatNamesNoHost(t *testing.T) {
	for text, want := range map[string]netip.Addr{
		"10.0.0.1":      netip.AddrFrom4([4]byte{10, 0, 0, 1}),
		"0.0.0.1":       netip.AddrFrom4([4]byte{0, 0, 0, 1}),
		"0.0.0.0":       {},
		"":              {},
		"10.0.0.1/32":   {},
		"AUTO/NONE(-1)": {},
	} {
		if got := Address(text); got != want {
			t.Errorf("%q: got %v, want %v", text, got, want)
		}
	}
}

func TestPrefixKeepsHostBits(t *testing.T) {
	for text, want := range map[string]netip.Prefix{
		"10.0.0.1/24": netip.PrefixFrom(netip.AddrFrom4([4]byte{10, 0, 0, 1}), 24),
		"0.0.0.0/0":   Everything,
		"10.0.0.1":    {},
		"10.0.0.0/33": {},
	} {
		if got := Prefix(text); got != want {
			t.Errorf("%q: got %v, want %v", text, got, want)
		}
	}
}

func TestHostHoldsOneAddress(t *testing.T) {
	if got := Host(Address("10.0.0.1")); got.String() != "10.0.0.1/32" {
		t.Errorf("got %v", got)
	}
	if got := Host(netip.Addr{}); got.IsValid() {
		t.Errorf("no address gives %v", got)
	}
}

func TestNumberIsBigEndian(t *testing.T) {
	for text, want := range map[string]uint32{"1.2.3.4": 0x01020304, "255.255.255.255": 0xffffffff, "": 0} {
		if got := Number(Address(text)); got != want {
			t.Errorf("%q: got %#x, want %#x", text, got, want)
		}
	}
}

func TestWildcardAndLastSpanThePrefix(t *testing.T) {
	for _, c := range []struct {
		prefix   string
		wildcard uint32
		last     string
	}{
		{"10.1.2.3/32", 0, "10.1.2.3"},
		{"10.1.2.2/31", 1, "10.1.2.3"},
		{"10.1.2.3/20", 0xfff, "10.1.15.255"},
		{"0.0.0.0/1", 0x7fffffff, "127.255.255.255"},
		{"0.0.0.0/0", 0xffffffff, "255.255.255.255"},
		{"no prefix", 0xffffffff, "255.255.255.255"},
	} {
		prefix := Prefix(c.prefix)
		if got := Wildcard(prefix); got != c.wildcard {
			t.Errorf("%s: the wildcard is %#x, want %#x", c.prefix, got, c.wildcard)
		}
		if got := Last(prefix); got.String() != c.last {
			t.Errorf("%s: the last address is %v, want %s", c.prefix, got, c.last)
		}
	}
}
