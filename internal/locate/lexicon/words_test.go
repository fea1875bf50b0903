package lexicon

import (
	"strings"
	"testing"
)

// sorts checks a predicate on two lists of words.
func sorts(t *testing.T, holds func(string) bool, yes, no string) {
	t.Helper()
	for word := range strings.FieldsSeq(yes) {
		if !holds(word) {
			t.Errorf("it does not hold for %s", word)
		}
	}
	for word := range strings.FieldsSeq(no) {
		if holds(word) {
			t.Errorf("it holds for %s", word)
		}
	}
}

func TestEachSectionOfTheVocabularyGivesItsClassAndTheStricterWins(t *testing.T) {
	for word, want := range map[string]class{
		"tulip": none, "MTU": keyword, "no": leading, "track": naming, "neighbor": namingAlways,
		"vrf": namingAnywhere, "permit": opening, "route-map": openingName, "remark": prose,
		"snmp": guarding, "community": secretInGuarded, "password": sensitive,
		"[keyword]": none, "stands": none, // a heading, and a word of a comment
	} {
		if got := classOf(word); got != want {
			t.Errorf("%s is of class %d, want %d", word, got, want)
		}
	}
}

func TestIsKeyword(t *testing.T) { sorts(t, IsKeyword, "mtu Password", "tulip 1500") }

func TestTakesName(t *testing.T) {
	takesName := func(word string) bool { return classOf(word).takesName() }
	sorts(t, takesName, "track neighbor vrf route-map community", "tulip mtu no permit remark snmp password")
}

func TestIsAlsoValue(t *testing.T) { sorts(t, isAlsoValue, "auth text value hash", "password") }

func TestIsAddress(t *testing.T) {
	sorts(t, isAddress, `10.0.0.1 10.0.0.0/8 10.0.0.1, "10.0.0.1" 2001:db8::/32`, "10.0.0.256 10.0.0.0/tulip tulip 8")
}

func TestIsValue(t *testing.T) {
	sorts(t, isValue,
		`1500 '1500' 1-5,9 65000:1 target:1:1 10g 100full 5ms 50% 0xFF 0011.2233.4455 <ge-*> 1234567890
		10.0.0.1 10.0.0.1-10.0.0.9 2001:db8::1-2001:db8::9 /Common/pool_1
		Ethernet1 GigabitEthernet0/0.10 ge-0/0/0 Loopback0 Bundle-Ether1 MgmtEth0/RP0/CPU0/0 swp1s0 irb.10 wan1`,
		`tulip tulip1 12345678901 0x123456789 10x <ge> /common/pool Ethernet Ethernet123456
		2001:db8::1-tulip tulip-2001:db8::1`)
}

func TestLooksRandom(t *testing.T) {
	sorts(t, LooksRandom, `s3cr tulip! "tul1p";`, `s3c "s3c" tulip 1234! Ethernet1 ipv4`)
}

func TestIsMember(t *testing.T) { sorts(t, isMember, "(a $a *a 'a ^a _a 1:x", "a( tulip") }
