package locate

import (
	"path"
	"slices"

	"bfcov/ifg"
)

// A vendor is all that bfcov knows of one syntax. Each is declared in a file of its own.
type vendor struct {
	// formats holds Batfish's names for it. extension, if set, limits it to some files of those.
	formats   []string
	extension string

	read func(*document)
	// removals, if set, tells how a statement takes earlier ones away.
	removals *removalRules
	// expand, if set, copies statements to the places that inherit them.
	expand func([]*statement) []*statement
	// mend, if set, makes a file valid again after lines were blanked.
	mend func(lines []string) []string

	table table
	// settle, if set, links the items that depend on each other without naming each other.
	settle func(*classifier)
	// keywords tells what kind of item the names after a word refer to.
	keywords map[string][]ifg.Kind
	roles    roles
	aspects  aspects
	// defaults, if set, returns for a file the test of whether a statement of an item only repeats a default.
	defaults func(lines []string) func(item string, words []string) bool
	dialect  Dialect
}

// vendors holds every vendor with a locator. The first that fits a file is taken.
var vendors = []*vendor{ios, nxos, eos, iosXR, cumulus, junos, sonicDatabase, sonicFRR}

func vendorOf(format, file string) *vendor {
	for _, v := range vendors {
		fitsFile := v.extension == "" || v.extension == path.Ext(file)
		if fitsFile && slices.Contains(v.formats, format) {
			return v
		}
	}
	return nil
}

// Supports reports whether there is a table for a format.
func Supports(format string) bool { return vendorOf(format, "") != nil }

// A Dialect says where a vendor's text puts things otherwise than Batfish's model does.
type Dialect struct {
	// VRFsAreInterfaces is set if a VRF is declared as an interface of its name.
	VRFsAreInterfaces bool
	// SharesNeighbors is set if a VRF's BGP neighbour may be declared outside the VRF.
	SharesNeighbors bool
	// StaticsAreDirect is set if a static route needs a connected next hop, unless it says otherwise.
	StaticsAreDirect bool
}

// DialectOf returns the zero value for a format with no table.
func DialectOf(format string) Dialect {
	if v := vendorOf(format, ""); v != nil {
		return v.dialect
	}
	return Dialect{}
}
