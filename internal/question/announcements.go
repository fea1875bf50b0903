package question

import (
	"errors"
	"net/netip"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
	"bfcov/internal/ipv4"
)

// An Announcement is a route that a snapshot injects. The route's VRF is for the caller to set.
type Announcement struct {
	Node     string
	From, To netip.Addr
	Route    ifg.Route
	// Imported is set if Route is what the import policy made of it.
	Imported bool
}

// Announcements reads external_bgp_announcements.json.
func Announcements(text string) ([]Announcement, error) {
	if !gjson.Valid(text) {
		return nil, errors.New("it is not valid JSON")
	}
	return listOf(gjson.Get(text, "Announcements"), announcementOf), nil
}

func announcementOf(entry gjson.Result) Announcement {
	const defaultLocalPref = 100
	kind := strings.ToLower(entry.Get("type").Str)
	a := Announcement{
		Node:     strings.ToLower(entry.Get("dstNode").Str),
		From:     ipv4.Address(entry.Get("srcIp").Str),
		To:       ipv4.Address(entry.Get("dstIp").Str),
		Route:    BGPRoute(entry),
		Imported: strings.HasSuffix(kind, "received"),
	}
	// People write this file, and less strictly than Batfish writes routes.
	r := &a.Route
	r.Prefix = r.Prefix.Masked()
	r.Origin = strings.ToLower(r.Origin)
	r.SourceProtocol = ifg.Protocol(strings.ToLower(string(r.SourceProtocol)))

	r.ClusterLength = uint16(len(entry.Get("clusterList").Array()))
	r.Tag, r.Weight = ifg.NoTag, 0 // neither is sent
	r.Protocol = "ibgp"
	if strings.HasPrefix(kind, "ebgp") {
		r.Protocol = "bgp"
		if !a.Imported {
			r.LocalPref = defaultLocalPref
		}
	}
	return a
}
