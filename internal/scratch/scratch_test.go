package scratch

import (
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"bfcov/batfish"
	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/playback"
	"bfcov/internal/scenario"
)

const (
	ios       = "configs/ios.cfg"
	iosHeader = "!BATFISH_FORMAT: CISCO_IOS\n"
	ispConfig = "batfish/isp_config.json"
)

func load(t *testing.T, snapshot *batfish.Snapshot) *collector.Network {
	t.Helper()
	network, err := collector.Load(t.Context(), snapshot)
	scenario.Must(t, err)
	return network
}

// changes returns the files that differ, as they are after an edit.
func changes(before, after Files) map[string]string {
	changed := map[string]string{}
	for path := range before {
		// JSON is written anew, without the end of its line.
		if strings.TrimSuffix(string(before[path]), "\n") != strings.TrimSuffix(string(after[path]), "\n") {
			changed[path] = string(after[path])
		}
	}
	return changed
}

func TestAnEditedFileNamesItsVendorWhereBatfishMightNotTell(t *testing.T) {
	for format, want := range map[string]string{
		"CISCO_NX": "!BATFISH_FORMAT: CISCO_NX\na\nb\n",
		"ARISTA":   "!BATFISH_FORMAT: ARISTA\na\nb\n",
		"JUNIPER":  "a\nb\n",
	} {
		files := Files{"edited": []byte("old"), "other": []byte("kept")}
		edited := files.With(&collector.File{Path: "edited", Format: format}, []string{"a", "b"})
		if got := changes(files, edited); !reflect.DeepEqual(got, map[string]string{"edited": want}) {
			t.Errorf("%s: got %q", format, got)
		}
	}
}

func TestRewrittenShiftsLinesAsAnEditDoes(t *testing.T) {
	loaded := playback.Start(t).Load("vendors")
	files := Files(loaded.Files)
	want := map[string]string{
		ios:                  iosHeader + string(files[ios]),
		"configs/arista.cfg": "!BATFISH_FORMAT: ARISTA\n" + string(files["configs/arista.cfg"]),
	}
	if got := changes(files, files.Rewritten(load(t, loaded.Snapshot))); !reflect.DeepEqual(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestWithoutBlanksTheLinesThatOnlyDoomedElementsOwn(t *testing.T) {
	loaded := playback.Start(t).Load("vendors")
	files := Files(loaded.Files)
	network := load(t, loaded.Snapshot)
	blanked := func(lines ...string) string {
		text := iosHeader + string(files[ios])
		for _, line := range lines {
			text = strings.Replace(text, line, "", 1)
		}
		return text
	}
	const (
		header, deny, permit = "ip access-list extended GUARD", "10 deny ip host 192.0.2.9 any", "20 permit ip any any"
		first, second        = "GUARD: " + deny, "GUARD: " + permit
	)
	for name, c := range map[string]struct {
		doomed []string
		want   map[string]string
	}{
		"nothing":         {nil, map[string]string{}},
		"the first entry": {[]string{first}, map[string]string{ios: blanked(" " + deny)}},
		"the last entry":  {[]string{second}, map[string]string{ios: blanked(" " + permit)}},
		"a whole list":    {[]string{first, second}, map[string]string{ios: blanked(header, " "+deny, " "+permit)}},
		"an ISP's peer": {[]string{"10.0.0.2"}, map[string]string{
			ios:       blanked(" neighbor 10.0.0.2 remote-as 64501", " neighbor 10.0.0.2 route-map IMPORT in"),
			ispConfig: `{"bgpPeers":[]}`,
		}},
	} {
		edited := files.Without(network, func(e *ifg.Element) bool { return slices.Contains(c.doomed, e.Name) })
		if got := changes(files, edited); !reflect.DeepEqual(got, c.want) {
			t.Errorf("without %s, got\n%q, want\n%q", name, got, c.want)
		}
	}
}

func TestOnlyThePeersThatAreGoneLeaveTheISPConfig(t *testing.T) {
	const (
		gone         = `{"hostname":"R1","peerAddress":"10.0.0.2"}`
		otherAddress = `{"hostname":"r1","peerAddress":"10.0.0.3"}`
		otherNode    = `{"hostname":"r2","peerAddress":"10.0.0.2"}`
	)
	peers := func(entries ...string) string { return `{"bgpPeers":[` + strings.Join(entries, ",") + `]}` }
	for before, want := range map[string]string{
		peers(otherAddress, gone, otherNode):      peers(otherAddress, otherNode),
		"\ufeff" + peers(gone):                    peers(),
		`{"filter":{},"bgpPeers":[` + gone + `]}`: `{"bgpPeers":[],"filter":{}}`,
		"not JSON": "not JSON",
	} {
		got := withoutISPPeers([]byte(before), []*ifg.Element{{Node: "r1", Name: "10.0.0.2 in VRF BLUE"}})
		if string(got) != want {
			t.Errorf("%s gives %s, want %s", before, got, want)
		}
	}
}

func TestWriteMakesANewPrivateFolder(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "snapshot")
	files := Files{"configs/r1.cfg": []byte("hostname r1")}
	scenario.Must(t, files.Write(dir))
	if got, err := os.ReadFile(filepath.Join(dir, "configs", "r1.cfg")); string(got) != "hostname r1" {
		t.Errorf("got %q, %v", got, err)
	}
	if files.Write(dir) == nil {
		t.Error("it wrote into a folder that was there")
	}
	if runtime.GOOS == "windows" {
		return
	}
	for path, want := range map[string]fs.FileMode{".": 0o700, "configs": 0o700, "configs/r1.cfg": 0o600} {
		info, err := os.Stat(filepath.Join(dir, path))
		scenario.Must(t, err)
		if got := info.Mode().Perm(); got != want {
			t.Errorf("%s has mode %v, want %v", path, got, want)
		}
	}
}

func TestNoNameLeadsOutOfTheFolder(t *testing.T) {
	for _, name := range []string{"../escaped", "configs/../../escaped"} {
		parent := t.TempDir()
		err := Files{name: []byte("x")}.Write(filepath.Join(parent, "snapshot"))
		if _, missing := os.Stat(filepath.Join(parent, "escaped")); err == nil || missing == nil {
			t.Errorf("%s was written", name)
		}
	}
}
