package mutate

import (
	"fmt"
	"strings"
	"testing"

	"bfcov/ifg"
	"bfcov/internal/secrets"
)

func TestEachOperatorChangesWhatItShould(t *testing.T) {
	var got []string
	for _, m := range allCovered(t, "vendors").run(t).Mutants {
		shown := m.After
		if m.Change == "delete" {
			shown = m.Before + m.After
		}
		file := strings.TrimPrefix(m.File, "configs/")
		got = append(got, fmt.Sprintf("%s:%d %s: %s", file, m.Line, m.Change, shown))
	}
	sameLines(t, got, `
		arista.cfg:3 delete: ip route 10.5.0.0/16 Null0 tag 1
		arista.cfg:3 prefix: ip route 11.5.0.0/16 Null0 tag 1
		arista.cfg:3 value: ip route 10.5.0.0/16 Null0 tag 2
		ios.cfg:4 delete: interface GigabitEthernet0/0
		ios.cfg:7 value: ip ospf cost 11
		ios.cfg:9 delete: router bgp 64500
		ios.cfg:10 delete: neighbor 10.0.0.2 remote-as 64501
		ios.cfg:12 delete: network 10.3.0.0 mask 255.255.0.0
		ios.cfg:12 prefix: network 11.3.0.0 mask 255.255.0.0
		ios.cfg:13 delete: aggregate-address 12.0.0.0 255.0.0.0
		ios.cfg:13 prefix: aggregate-address 13.0.0.0 255.0.0.0
		ios.cfg:14 delete: ip route 10.3.0.0 255.255.0.0 Null0 name <masked>
		ios.cfg:14 prefix: ip route 11.3.0.0 255.255.0.0 Null0 name <masked>
		ios.cfg:15 delete: ip prefix-list OURS seq 5 permit 10.3.0.0/16
		ios.cfg:15 flip: ip prefix-list OURS seq 5 deny 10.3.0.0/16
		ios.cfg:15 prefix: ip prefix-list OURS seq 5 permit 11.3.0.0/16
		ios.cfg:17 delete: ip community-list standard DRAINED permit 64500:666
		ios.cfg:17 flip: ip community-list standard DRAINED deny 64500:666
		ios.cfg:18 delete: ip as-path access-list 1 deny _64999_
		ios.cfg:18 flip: ip as-path access-list 1 permit _64999_
		ios.cfg:19 delete: route-map IMPORT permit 10
		ios.cfg:19 flip: route-map IMPORT deny 10
		ios.cfg:23 value: set community 64500:2
		ios.cfg:25 delete: 10 deny ip host 192.0.2.9 any
		ios.cfg:25 flip: 10 permit ip host 192.0.2.9 any
		ios.cfg:25 prefix: 10 deny ip host 193.0.2.9 any
		ios.cfg:26 delete: 20 permit ip any any
		ios.cfg:26 flip: 20 deny ip any any
		juno.conf:2 delete: set routing-options autonomous-system 64501
		juno.conf:3 delete: set protocols bgp group UP neighbor 10.0.0.1 peer-as 64500
		juno.conf:4 delete: set protocols bgp group UP import IMPORT
		juno.conf:5 delete: set policy-options policy-statement IMPORT term ours from route-filter 10.3.0.0/16 exact
		juno.conf:5 prefix: set policy-options policy-statement IMPORT term ours from route-filter 11.3.0.0/16 exact
		juno.conf:6 value: set policy-options policy-statement IMPORT term ours then local-preference 201
		juno.conf:7 flip: set policy-options policy-statement IMPORT term ours then reject`)
}

func TestOnlyCoveredElementsAreMutated(t *testing.T) {
	s := allCovered(t, "flows")
	s.only("10.3.0.0/16", "10.2.0.0/24")
	for _, e := range s.coverage.Considered {
		s.coverage.Labels[e] = ifg.Uncovered
		if e.Name == "10.3.0.0/16 Null0" {
			s.coverage.Labels[e] = ifg.Weak
		}
	}
	sameLines(t, verdicts(s.run(t)), `
		delete static-route 10.3.0.0/16 Null0 []
		prefix static-route 10.3.0.0/16 Null0 []`)
}

func TestNothingIsDeletedFromAFileThatCannotBeEdited(t *testing.T) {
	s := allCovered(t, "flows")
	s.only("10.3.0.0/16")
	s.coverage.Network.Files()[0].Format = "UNKNOWN"
	sameLines(t, verdicts(s.run(t)), "prefix static-route 10.3.0.0/16 Null0 []")
}

func TestAChangedLineHidesWhatItsOriginalHides(t *testing.T) {
	const original, changed = " cost 10 key=s3cr et", " cost 11 key=s3cr et"
	for masked, want := range map[string]string{
		original:                               changed,
		" cost 10 key=s3cr " + secrets.Mask:    "cost 11 key=s3cr " + secrets.Mask,
		" cost 10 key=" + secrets.Mask + " et": "cost 11 " + secrets.Mask,
		secrets.Mask:                           secrets.Mask,
	} {
		if got := maskedLike(changed, original, masked); got != want {
			t.Errorf("like %q, got %q, want %q", masked, got, want)
		}
	}
}
