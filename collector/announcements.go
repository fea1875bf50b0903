package collector

import (
	"path"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
	"bfcov/internal/textfile"
)

// readAnnouncements gives each BGP process the routes that the snapshot injects into it. Their
// peers have no edge in Batfish, so each gets a session with one side.
func (n *Network) readAnnouncements(in *inputs) {
	sessions := map[*ifg.Peer]*ifg.Session{}
	for file, data := range in.contents {
		if isConfig(file) || path.Base(file) != announcementsFile {
			continue
		}
		text := textfile.Decode(data)
		if !gjson.Valid(text) {
			n.gap("file", file, "it is not valid JSON")
			continue
		}
		for _, entry := range gjson.Get(text, "Announcements").Array() {
			d := n.devices[strings.ToLower(entry.Get("dstNode").Str)]
			if d == nil {
				continue // Batfish ignores it too
			}
			from := address(entry.Get("srcIp").Str)
			for _, vrf := range d.VRFs {
				peer := activePeer(vrf, from)
				if peer == nil {
					continue
				}
				if sessions[peer] == nil {
					sessions[peer] = d.oneSided(peer)
					sessions[peer].LocalIP = address(entry.Get("dstIp").Str)
				}
				a := announcement(entry, sessions[peer])
				vrf.BGP.Announcements[a.Route.Prefix] = append(vrf.BGP.Announcements[a.Route.Prefix], a)
			}
		}
	}
}

func announcement(entry gjson.Result, session *ifg.Session) *ifg.Announcement {
	kind := strings.ToLower(entry.Get("type").Str)
	a := &ifg.Announcement{Session: session, Imported: strings.HasSuffix(kind, "received"), Route: ifg.Route{
		VRF: session.Peer.VRF, RIB: ifg.BGPRIB, Prefix: prefixOf(entry.Get("network").Str).Masked(), Protocol: "ibgp",
		NextHop: ifg.NextHop{IP: address(entry.Get("nextHopIp").Str)}, Metric: entry.Get("med").Int(), Tag: ifg.NoTag,
		Attributes: ifg.Attributes{
			ASPath: asPath(entry.Get("asPath")), Communities: communities(entry.Get("communities")),
			Origin:         strings.ToLower(entry.Get("originType").Str),
			SourceProtocol: ifg.Protocol(strings.ToLower(entry.Get("srcProtocol").Str)),
			Originator:     address(entry.Get("originatorIp").Str), ReceivedFrom: session.RemoteIP,
			LocalPref: uint32(entry.Get("localPreference").Uint()), ClusterLength: uint16(len(entry.Get("clusterList").Array())),
		},
	}}
	if strings.HasPrefix(kind, "ebgp") {
		if a.Route.Protocol = "bgp"; !a.Imported {
			a.Route.LocalPref = 100
		}
	}
	return a
}
