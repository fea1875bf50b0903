package ifg

import (
	"fmt"
	"net/netip"
)

var exportRule = &rule[exported]{
	name:    "BGP export",
	formula: "m ← r, e, {c}",
	doc:     "An exported BGP message needs its route, the session and the export clauses that it matched.",
	infer:   inferExport,
}

func inferExport(in *inference, m exported) {
	in.need(m.source, m.session.fact())
	var c choice
	for _, p := range in.export(m) {
		c.add(in.via(p)...)
	}
	in.anyOf(c)
}

// An Export is the tested fact that a prefix is announced on a session, seen from the sender.
type Export struct {
	Session *Session
	Prefix  netip.Prefix
}

func (e Export) String() string {
	return fmt.Sprintf("announcement of %s by %s to %s", e.Prefix, e.Session.Peer.VRF, e.Session.remote())
}

var testedExportRule = &rule[Export]{
	name:  "tested export",
	doc:   "A tested announcement is any one message for its prefix that the export policy lets out.",
	infer: inferTestedExport,
}

func inferTestedExport(in *inference, e Export) {
	offers := in.offers(e.Session, BGPRIB, e.Prefix, bestRoutes)
	sent := filter(offers, func(m exported) bool { return len(in.export(m)) > 0 })
	in.oneOf(each(sent), "the device has no route for the prefix that its export policy permits")
}
