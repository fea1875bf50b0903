package model_test

import (
	"errors"
	"fmt"
	"testing"

	"bfcov/batfish"
	"bfcov/collector/internal/gap"
	"bfcov/collector/internal/model"
)

const noLocator = "file configs/asa.cfg: bfcov has no line locator for CISCO_ASA, " +
	"so only the structures that Batfish defines are considered"

func owners(n *model.Network) []string {
	var all []string
	for _, f := range n.Files {
		all = append(all, fmt.Sprint(f.Path, " ", f.Node, " ", f.Format))
	}
	return all
}

var wantOwners = []string{
	"configs/Named.cfg last CISCO_IOS",
	"configs/Nameless nameless CISCO_IOS",
	"configs/a.cfg twin__configs__a.cfg CISCO_IOS",
	"configs/b.cfg twin__configs__b.cfg CISCO_IOS",
	"configs/systems.set whole FLAT_JUNIPER",
}

func TestEachFileGoesToItsDeviceOrIsAGap(t *testing.T) {
	n, gaps := load(t, recorded(t, "strays"))
	equal(t, "files", owners(n), wantOwners)
	equal(t, "gaps", gaps, []string{"file configs/notes.txt: Batfish made no device of it (parse status UNKNOWN)"})
	equal(t, "a logical system is located", n.Devices["whole~logical_system~part"].Located, true)
}

func TestFilesGoByHostnamesWhenBatfishCannotSay(t *testing.T) {
	n, gaps := load(t, faulty{Snapshot: recorded(t, "strays"), failing: "fileParseStatus", err: batfish.ErrNoAnswer})
	equal(t, "files", owners(n), wantOwners)
	equal(t, "gaps", gaps, []string{
		"file configs/notes.txt: no device was found for it, and Batfish cannot say whether it parsed",
	})
}

func TestSONiCFilesGoByTheirFolderWhenBatfishCannotSay(t *testing.T) {
	told, _ := load(t, recordedScenario(t, "sonic"))
	snapshot := faulty{Snapshot: recordedScenario(t, "sonic"), failing: "fileParseStatus", err: batfish.ErrNoAnswer}
	guessed, gaps := load(t, snapshot)
	equal(t, "files", owners(guessed), owners(told))
	equal(t, "gaps", gaps, nil)
}

func TestOnlyASnapshotWithCablesIsWired(t *testing.T) {
	cabled, _ := load(t, recorded(t, "strays"))
	equal(t, "with cables", cabled.Wired, true)
	equal(t, "without", network(t).Wired, false)
}

func TestAVendorWithNoLocatorIsAGap(t *testing.T) {
	_, gaps := load(t, recorded(t, "network"))
	equal(t, "gaps", gaps, []string{noLocator})
}

func TestATableThatTheRunCanDoWithoutIsAGap(t *testing.T) {
	for _, table := range []string{"parseWarning", "definedStructures", "referencedStructures"} {
		_, gaps := load(t, faulty{Snapshot: recorded(t, "network"), failing: table, err: batfish.ErrNoAnswer})
		want := fmt.Sprintf("question %s: bfcov's own question failed: %v", table, batfish.ErrNoAnswer)
		equal(t, table, gaps, []string{noLocator, want})
	}
}

func TestReferencesAreNotAskedForWhereLocatorsFindThem(t *testing.T) {
	n, _ := load(t, faulty{Snapshot: recorded(t, "strays"), failing: "referencedStructures", err: errBroken})
	equal(t, "files", owners(n), wantOwners)
}

func TestAnyOtherFailureEndsTheLoad(t *testing.T) {
	for _, failing := range []string{
		"viModel", "fileParseStatus", "parseWarning", "definedStructures", "referencedStructures",
		"files", "configs/bgp.cfg", "external_bgp_announcements.json",
	} {
		snapshot := faulty{Snapshot: recorded(t, "network"), failing: failing, err: errBroken}
		_, err := model.Load(t.Context(), snapshot, &gap.List{})
		equal(t, failing, err, errBroken)
	}
}

func TestASnapshotWithNoModelIsNamedInTheError(t *testing.T) {
	snapshot := faulty{Snapshot: recorded(t, "strays"), failing: "viModel", err: batfish.ErrNoAnswer}
	_, err := model.Load(t.Context(), snapshot, &gap.List{})
	equal(t, "the cause is kept", errors.Is(err, batfish.ErrNoAnswer), true)
	want := fmt.Sprintf("reading the model of snapshot %s: %v", snapshot.Snapshot, batfish.ErrNoAnswer)
	equal(t, "the error", fmt.Sprint(err), want)
}

func TestAnnouncementsThatCannotBeReadAreAGap(t *testing.T) {
	n, gaps := load(t, faulty{Snapshot: recorded(t, "network"), garbled: "external_bgp_announcements.json"})
	equal(t, "gaps", gaps, []string{noLocator, "file external_bgp_announcements.json: it is not valid JSON"})
	equal(t, "announcements", len(n.Devices["bgp"].VRFs["default"].BGP.Announcements), 0)
}

func TestEachLineHasItsReason(t *testing.T) {
	for _, f := range network(t).Files {
		if f.Node == "ports" {
			equal(t, "the first", f.Reasons[:3], []string{"unmodelled", "unmodelled", ""})
			equal(t, "the last", f.Reasons[len(f.Lines)-1:], []string{"unrecognized"})
		}
	}
}

func TestWithoutSparesWhatStaysConsidered(t *testing.T) {
	lines := []string{"interface A", " shutdown", " ipv6 enable"}
	f := &model.File{Format: "CISCO_IOS", Lines: lines, Reasons: []string{"", "", "ipv6"}}
	equal(t, "a whole block", f.Without(map[int]bool{1: true, 2: true}), []string{"", "", ""})
	equal(t, "only its first line", f.Without(map[int]bool{1: true}), lines)
	f.Format = "CISCO_ASA"
	equal(t, "with no locator", f.Without(map[int]bool{1: true, 2: true}), lines)
}
