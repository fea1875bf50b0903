package locate

import (
	"strings"
	"testing"
)

func TestWhatRepeatsADefaultOfANexus(t *testing.T) {
	const fourRouted = "no switchport\nno switchport\nno switchport\nno switchport"
	for _, c := range []struct {
		file, item, statement string
		repeats               bool
	}{
		{"no switchport", "Ethernet1/1", "no switchport", true},
		{fourRouted, "Ethernet1/1", "no switchport", false},
		{fourRouted + "\nswitchport\nswitchport", "Ethernet1/1", "no switchport", true},
		{fourRouted + "\nboot system bootflash:/n7000-s2-dk9.6.2.16.bin", "Ethernet1/1", "no switchport", true},
		{"boot system bootflash:/n5000-uk9.7.3.3.N1.1.bin", "Ethernet1/1", "no switchport", false},
		{"system default switchport", "Ethernet1/1", "no switchport", false},
		{"", "Ethernet1/1", "no shutdown", true},
		{"boot nxos bootflash:/nxos.9.2.3.bin", "Ethernet1/1", "no shutdown", false},
		{"boot nxos bootflash:/nxos.9.2.3.bin", "loopback0", "no shutdown", true},
		{"", "Vlan30", "no shutdown", false},
		{"", "port-channel1.10", "no shutdown", false},
		{"", "Ethernet1/1", "mtu 9000", false},
	} {
		if got := nxosDefaults(strings.Split(c.file, "\n"))(c.item, strings.Fields(c.statement)); got != c.repeats {
			t.Errorf("%q of %s in %q: got %v", c.statement, c.item, c.file, got)
		}
	}
}
