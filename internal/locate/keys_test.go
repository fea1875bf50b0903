package locate

import (
	"testing"

	"bfcov/ifg"
)

func TestKeysFindWhatTheTablesFile(t *testing.T) {
	const (
		firewall = "policy-map type inspect P\n class type inspect C"
		policy   = "route-policy P\nif a then\nelse\nendif\npass\nend-policy"
	)
	then, otherwise, after := BranchKeys("P", 1)
	for _, c := range []struct {
		format, text string
		key          ifg.Key
		line         int
	}{
		{formatIOS, "track 4 interface Gi0/1", TrackKey("4"), 1},
		{formatJunos, "set policy-options condition UP if-route-exists", TrackKey("UP"), 1},
		{formatJunos, "set routing-options rib-groups G import-rib inet.0", RIBGroupKey("G"), 1},
		{formatIOS, firewall, PolicyMapKey("P", ""), 1},
		{formatIOS, firewall, PolicyMapKey("P", "C"), 2},
		{formatXR, policy, then, 2},
		{formatXR, policy, otherwise, 3},
		{formatXR, policy, after, 5},
	} {
		same(t, c.text, Outline(sourceOf(c.format, c.text))[c.line-1].Owner, c.key)
	}
}
