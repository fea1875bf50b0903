package model

import (
	"path"

	"bfcov/collector/internal/gap"
	"bfcov/ifg"
	"bfcov/internal/question"
	"bfcov/internal/textfile"
)

func isAnnouncements(file string) bool {
	return !isConfig(file) && path.Base(file) == "external_bgp_announcements.json"
}

// readAnnouncements gives each BGP process the routes that the snapshot injects into it. Their
// peers have no edge in Batfish, so each gets a session with one side.
func (n *Network) readAnnouncements(in *inputs) {
	sessions := map[*ifg.Peer]*ifg.Session{}
	for file, data := range in.contents {
		if !isAnnouncements(file) {
			continue
		}
		announcements, err := question.Announcements(textfile.Decode(data))
		if err != nil {
			in.gaps.Add(gap.File, file, "%v", err)
		}
		for _, a := range announcements {
			if d := n.Devices[a.Node]; d != nil { // Batfish ignores the others too
				d.announce(a, sessions)
			}
		}
	}
}

func (d *Device) announce(a question.Announcement, sessions map[*ifg.Peer]*ifg.Session) {
	for _, vrf := range d.OrderedVRFs {
		session := d.OutsideSession(vrf, a.From)
		if session == nil {
			continue
		}
		if sessions[session.Peer] == nil {
			session.LocalIP = a.To
			sessions[session.Peer] = session
		}
		received := &ifg.Announcement{Session: sessions[session.Peer], Route: a.Route, Imported: a.Imported}
		received.Route.VRF = vrf
		received.Route.ReceivedFrom = session.RemoteIP
		vrf.BGP.Announcements[a.Route.Prefix] = append(vrf.BGP.Announcements[a.Route.Prefix], received)
	}
}
