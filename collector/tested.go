package collector

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/netip"
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/collector/internal/records"
	"bfcov/ifg"
	"bfcov/internal/textfile"
)

// A TestedFile lists facts that were tested by other means: another tool, or a live device.
type TestedFile struct {
	name   string
	claims []claim
	rows   []records.Record
	// unused maps a column to its name as written.
	unused map[string]string
}

// A claim is one entry of such a file. find returns its facts, or why the snapshot has none.
type claim struct {
	place string
	find  func(*Network) ([]ifg.Fact, error)
}

// ReadTested reads JSON or CSV, and checks all that can be checked without a snapshot.
func ReadTested(name string, data []byte) (*TestedFile, error) {
	isHeader := func(columns []string) bool {
		has := func(spellings ...string) bool {
			return slices.ContainsFunc(columns, func(c string) bool { return slices.Contains(spellings, c) })
		}
		return len(columns) > 1 && (has(nodeColumn...) || has(fileColumn...)) || has("interface", "sourcelines")
	}
	rows, err := records.Read(textfile.Decode(data), isHeader)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	file := &TestedFile{name: name, rows: rows, unused: map[string]string{}}
	for _, record := range rows {
		row := &testedRow{Record: record, used: map[string]bool{}}
		find, err := readClaim(row)
		if err != nil {
			return nil, fmt.Errorf("%s, %s: %w", name, row.Place, err)
		}
		file.claims = append(file.claims, claim{row.Place, find})
		for _, column := range row.unused() {
			file.unused[column] = row.Written[column]
		}
	}
	return file, nil
}

// Warnings names the columns that look like ones that bfcov reads, and were not used. Their rows
// may count for more than was tested. It also tells of a file with no rows.
func (f *TestedFile) Warnings() (warnings []string) {
	if len(f.rows) == 0 {
		return []string{f.name + " has no rows"}
	}
	for _, column := range slices.Sorted(maps.Keys(f.unused)) {
		warnings = append(warnings, fmt.Sprintf("%s: column %q was not used; a route is narrowed by vrf, rib, protocol and next_hop, and an announcement by vrf and peer",
			f.name, f.unused[column]))
	}
	return warnings
}

// Rows returns the file's entries in a form that [ReadTested] reads again.
func (f *TestedFile) Rows() []json.RawMessage {
	rows := make([]json.RawMessage, len(f.rows))
	for i, row := range f.rows {
		rows[i], _ = json.Marshal(row.Fields) // strings always encode
	}
	return rows
}

// Tested finds the facts that a file lists. Each entry that the snapshot lacks is a gap.
func (n *Network) Tested(ctx context.Context, file *TestedFile) (Test, error) {
	facts, err := n.resolve(ctx, file.name, file.claims)
	return Test{Name: file.name, Covers: CoversRows, Facts: facts}, err
}

// resolve finds the facts of some claims, fetching what they need in waves.
func (n *Network) resolve(ctx context.Context, source string, claims []claim) ([]ifg.Fact, error) {
	var facts []ifg.Fact
	for {
		var waiting []claim
		for _, c := range claims {
			if found, err := c.find(n); errors.Is(err, ifg.ErrPending) {
				waiting = append(waiting, c)
			} else if err != nil {
				n.gap("fact", strings.TrimSuffix(source+", "+c.place, ", "), "%v", err)
			} else {
				facts = append(facts, found...)
			}
		}
		if claims = waiting; len(claims) == 0 {
			return facts, nil
		} else if err := n.Fetch(ctx); err != nil {
			return nil, err
		}
	}
}

type finder = func(*Network) ([]ifg.Fact, error)

var (
	interfaceText = regexp.MustCompile(`^(.+?)\[(.+)\]$`)
	sourceText    = regexp.MustCompile(`^(.+):(\[.*\])$`)
)

func readClaim(row *testedRow) (finder, error) {
	node := row.take(nodeColumn...)
	if gjson.Parse(node).IsObject() {
		node = gjson.Get(node, "name").Str
	}
	row.narrowing = narrowsElement
	switch iface, source := row.Get(interfaceColumn...), row.Get("sourcelines"); {
	case node != "" && row.Get(prefixColumn...) != "":
		row.narrowing = narrowsRoute
		prefix, err := readPrefix(row)
		if err != nil {
			return nil, err
		}
		if peer := row.take(peerColumn...); peer != "" {
			return findExport(node, row.take(vrfColumn...), peer, prefix), nil
		}
		return readRoute(row, node, prefix)
	case node != "" && row.Get(typeColumn...) != "" && row.Get(nameColumn...) != "":
		return findElements(node, row.Get(typeColumn...), row.Get(nameColumn...)), nil
	case node != "" && peerAddress(row).IsValid():
		row.narrowing = narrowsPeer
		return findPeer(node, row.take(vrfColumn...), peerAddress(row)), nil
	case gjson.Parse(iface).IsObject():
		return findElements(gjson.Get(iface, "hostname").Str, "interface", gjson.Get(iface, "interface").Str), nil
	case interfaceText.MatchString(iface):
		match := interfaceText.FindStringSubmatch(iface)
		return findElements(match[1], "interface", match[2]), nil
	case node != "" && iface != "":
		return findElements(node, "interface", iface), nil
	case gjson.Parse(source).IsObject():
		return readLines(gjson.Get(source, "filename").Str, gjson.Get(source, "lines").Raw)
	case sourceText.MatchString(source):
		match := sourceText.FindStringSubmatch(source)
		return readLines(match[1], match[2])
	case row.Get(fileColumn...) != "" && row.Get(linesColumn...) != "":
		return readLines(row.Get(fileColumn...), row.Get(linesColumn...))
	case node != "" && row.Get(linesColumn...) != "":
		return readLines(node, row.Get(linesColumn...))
	}
	return nil, fmt.Errorf("it has %s; a route needs node and network, an announcement also peer, an element node, type and name, and lines file and lines",
		cmp.Or(strings.Join(slices.Sorted(maps.Keys(row.Fields)), ", "), "no fields"))
}

// peerAddress passes over a column that gives the peer's name.
func peerAddress(row *testedRow) netip.Addr {
	for _, name := range peerColumn {
		if ip := address(row.Fields[name]); ip.IsValid() {
			return ip
		}
	}
	return netip.Addr{}
}
