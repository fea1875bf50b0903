package diff

// This file rules on the lines that no report labels.

import (
	"strings"

	"bfcov/ifg"
	"bfcov/internal/locate"
)

// unconsidered rules on a line that has no label. Only what is known to be harmless is.
func (j *judge) unconsidered(v *version, number int) ruling {
	line := v.line(number)
	text := v.text[number]
	if !j.Whole && locate.SwitchesOthers(text) {
		return refuse("it may switch other lines on or off, and its file is not here to tell")
	}
	switch locate.Reason(v.reason(number)) {
	case locate.Blank:
		return allow("it is blank")
	case locate.Comment:
		fileStays := j.Path != "" && j.OldPath != ""
		if fileStays && locate.NamesFormat(text) {
			return refuse(vendorHint)
		}
		return allow("it is a comment")
	case locate.Syntax:
		return allow("it is only syntax; any line that it switches on or off is judged")
	case locate.Inactive:
		return allow("it is deactivated")
	case locate.IPv6:
		if line.Owner.Kind == ifg.KindClause || locate.HasIPv4Address(text) {
			return refuse("Batfish does not model IPv6, and this line may decide about IPv4 too")
		}
		return allow(onlyIPv6)
	case locate.Unrecognized:
		return refuse("Batfish does not recognise it")
	case locate.Unmodelled:
		// Batfish renames the devices that share a hostname.
		if locate.SetsHostname(text) && v.file != nil && strings.Contains(v.file.Node, "__configs__") {
			return refuse("another device has the same hostname")
		}
		if line.Management {
			return allow("it is a management setting, which decides no route or flow")
		}
	}
	return refuse("bfcov does not know what it does")
}
