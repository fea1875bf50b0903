package locate

import (
	"slices"
	"testing"

	"bfcov/ifg"
)

func TestAVendorIsOneTableAndOneLine(t *testing.T) {
	acme := &vendor{
		formats: []string{"ACME"},
		read:    readIndented,
		table: table{
			top: {
				on("port $iface", ownInterface("$iface")),
				on("sieve $list", header(ifg.KindACLEntry), enter("sieve")),
			},
			"sieve": {on("rule $seq", define(ifg.KindACLEntry, "$list $seq"))},
		},
		keywords: keywords(map[ifg.Kind]string{ifg.KindACLEntry: "sift"}),
		roles:    roles{ifg.KindInterface: {plays("borrow", ofInterface[Unnumbered])}},
		dialect:  Dialect{SharesNeighbors: true},
	}
	if Supports("ACME") {
		t.Fatal("it is supported before it is listed")
	}
	listed := vendors
	t.Cleanup(func() { vendors = listed })
	vendors = append(slices.Clip(listed), acme)

	source := sourceOf("ACME", "port Gi0/1\n borrow Lo0\n sift A\nsieve A\n rule 1\nsieve B\n rule 1\nfan fast")
	result := Find(source)
	same(t, "Supports", Supports("ACME"), true)
	same(t, "DialectOf", DialectOf("ACME"), acme.dialect)
	same(t, "the lines", linesOf(result), map[string][]int{
		"interface GigabitEthernet0/1": {1, 2, 3}, "acl-entry A 1": {4, 5}, "acl-entry B 1": {6, 7},
	})
	same(t, "the roles", statementsIn(result), []Statement{at(Unnumbered{"Loopback0"}, 2)})
	sameLines(t, links(result), "interface GigabitEthernet0/1: names acl-entry A 1\n"+
		"acl-entry A 1: called A\n"+
		"acl-entry B 1: called B; DEAD\n")
	same(t, "Outline", Outline(source)[4].List, "A")
	same(t, "Without", Without(source, setOf(6), spareNone)[4:], []string{" rule 1", "", "", "fan fast"})
}

func TestEachFormatHasItsDialect(t *testing.T) {
	direct := Dialect{StaticsAreDirect: true}
	for format, want := range map[string]Dialect{
		formatIOS: {SharesNeighbors: true}, formatCumulus: {VRFsAreInterfaces: true},
		formatNXOS: {}, formatEOS: {}, formatXR: {}, formatSONiC: {},
		formatJunos: direct, "FLAT_JUNIPER": direct, "JUNIPER_SWITCH": direct,
	} {
		same(t, format, Supports(format), true)
		same(t, format, DialectOf(format), want)
	}
	same(t, "a format with no table", Supports("CISCO_ASA"), false)
	same(t, "a format with no table", DialectOf("CISCO_ASA"), Dialect{})
}
