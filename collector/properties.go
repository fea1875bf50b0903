package collector

// This file reads the rows that show how things are set up: properties, sessions and edges.

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
	"bfcov/internal/locate"
)

// interfaces covers each interface that a row names as its subject.
func (r *reading) interfaces(row gjson.Result) error {
	found := false
	for _, column := range []string{"Interface", "Remote_Interface", "Local_Interface", "Source_Interface", "Remote_Source_Interface", "Node_Interface", "Remote_Node_Interface"} {
		iface := r.iface(row.Get(column))
		if d, err := r.device(row); iface == nil && err == nil {
			iface = d.Interfaces[row.Get(column).Str]
		}
		if iface != nil {
			found = true
			r.addElements(iface.VRF.Device.Elements[ifg.Key{Kind: ifg.KindInterface, Name: iface.Name}])
		}
	}
	if !found {
		return fmt.Errorf("the model has no interface %s", cmp.Or(describe(row.Get("Interface")), "that the row names"))
	}
	return nil
}

func (r *reading) vlan(row gjson.Result) error {
	d, err := r.device(row)
	if err != nil {
		return err
	}
	r.addElements(d.named(ifg.KindVLAN, row.Get("VLAN_ID").String()))
	for _, member := range row.Get("Interfaces").Array() {
		r.addElements(d.named(ifg.KindInterface, member.Get("interface").Str))
	}
	return nil
}

func (r *reading) vni(row gjson.Result) error {
	d, err := r.device(row)
	if err != nil {
		return err
	}
	for _, name := range d.interfaceOrder {
		if d.Interfaces[name].VXLAN {
			r.addElements(d.named(ifg.KindInterface, name))
		}
	}
	r.addElements(d.named(ifg.KindVLAN, row.Get("VLAN").String()))
	if row.Get("Route_Distinguisher").Exists() {
		r.addElements(d.named(ifg.KindVRF, row.Get("VRF").Str))
	}
	return nil
}

func (r *reading) peerOf(row gjson.Result) (*ifg.Peer, sessionEnd, error) {
	end := r.sessionEnd(row)
	vrf, err := r.vrf(end.node, row.Get("VRF").Str)
	if err != nil {
		return nil, end, err
	}
	if name := row.Get("Local_Interface").Str; name != "" && !end.remoteIP.IsValid() {
		end.iface = vrf.Device.Interfaces[name]
	}
	// A range is named by itself, and must not lose to a single peer at its first address.
	if prefix := prefixOf(row.Get("Remote_IP.value").Str); prefix.IsValid() && vrf.BGP != nil {
		if i := slices.IndexFunc(vrf.BGP.Peers, func(p *ifg.Peer) bool { return p.Address == prefix }); i >= 0 {
			return vrf.BGP.Peers[i], end, nil
		}
	} else if peer := end.peer(vrf); peer != nil {
		return peer, end, nil
	}
	return nil, end, fmt.Errorf("the model has no BGP peer %s on %s", row.Get("Remote_IP.value").Str, end.node)
}

func (r *reading) peer(row gjson.Result) error {
	peer, _, err := r.peerOf(row)
	if err == nil {
		r.addElements(peer.Config)
	}
	return err
}

// session covers an established session with all that it rests on. Of one that is down, the test
// has seen only the peer's statements.
func (r *reading) session(row gjson.Result) error {
	peer, end, err := r.peerOf(row)
	if err != nil {
		return err
	} else if row.Get("Established_Status").Str != "ESTABLISHED" {
		r.addElements(peer.Config)
		return nil
	}
	r.sessionsIn([]*ifg.VRF{peer.VRF}, func(s *ifg.Session) bool {
		return s.Peer == peer && (peer.Interface != nil || !end.remoteIP.IsValid() || s.RemoteIP == end.remoteIP)
	})
	return nil
}

func (r *reading) sessionsIn(vrfs []*ifg.VRF, keep func(*ifg.Session) bool) {
	r.later(func(n *Network) (found []ifg.Fact, err error) {
		for _, vrf := range vrfs {
			sessions, err := n.Sessions(vrf)
			if err != nil {
				return nil, err
			}
			found = append(found, asFacts(slices.DeleteFunc(slices.Clone(sessions), func(s *ifg.Session) bool { return !keep(s) }))...)
		}
		if found == nil {
			err = fmt.Errorf("a BGP session that it shows on %s is not established", vrfs[0].Device.Name)
		}
		return found, err
	})
}

func (r *reading) edge(row gjson.Result) error {
	switch edgeType := strings.ToLower(r.param("edgeType")); edgeType {
	case "bgp":
		return r.bgpEdge(row)
	case "ospf", "isis", "eigrp":
		return r.adjacency(row, ifg.Family(edgeType))
	case "vxlan":
		return r.vni(row)
	case "layer3", "":
		a, b := r.iface(row.Get("Interface")), r.iface(row.Get("Remote_Interface"))
		if a != nil && b != nil {
			r.add(a, b)
			return nil
		}
	case "user_provided_layer1":
		if r.iface(row.Get("Interface")) == nil && r.iface(row.Get("Remote_Interface")) == nil {
			return nil // a cable between devices that are not in the snapshot
		}
	}
	return r.interfaces(row)
}

func (r *reading) bgpEdge(row gjson.Result) error {
	d, err := r.device(row)
	if err != nil {
		return err
	}
	var vrfs []*ifg.VRF
	members(d.model["vrfs"], func(name string, _ gjson.Result) { vrfs = append(vrfs, d.VRFs[name]) })
	iface, remoteNode := d.Interfaces[row.Get("Interface").Str], row.Get("Remote_Node.name").Str
	ends := [2]netip.Addr{address(row.Get("IP").Str), address(row.Get("Remote_IP").Str)}
	r.sessionsIn(vrfs, func(s *ifg.Session) bool {
		if s.Reverse == nil || s.Reverse.Peer.VRF.Device.Name != remoteNode || s.Peer.Interface != iface {
			return false
		}
		// A side with no fixed local address is listed without one.
		return iface != nil || (!ends[0].IsValid() || ends[0] == s.LocalIP) && (!ends[1].IsValid() || ends[1] == s.RemoteIP)
	})
	return nil
}

func (r *reading) adjacency(row gjson.Result, family ifg.Family) error {
	a, b := r.igpInterface(row.Get("Interface"), family), r.igpInterface(row.Get("Remote_Interface"), family)
	if a == nil || b == nil {
		return fmt.Errorf("the model has no %s adjacency on %s", family, describe(row.Get("Interface")))
	}
	r.add(ifg.Adjacency{A: a, B: b})
	return nil
}

func (r *reading) igpInterface(pair gjson.Result, family ifg.Family) *ifg.IGPInterface {
	if iface := r.iface(pair); iface != nil {
		for _, enabled := range iface.IGPs {
			if enabled.Process.Family == family {
				return enabled
			}
		}
	}
	return nil
}

func (r *reading) ospfSession(row gjson.Result) error {
	if row.Get("Session_Status").Str == "ESTABLISHED" {
		return r.adjacency(row, ifg.OSPF)
	}
	return r.ospfInterface(row)
}

func (r *reading) ospfInterface(row gjson.Result) error {
	for _, column := range []string{"Interface", "Remote_Interface"} {
		if enabled := r.igpInterface(row.Get(column), ifg.OSPF); enabled != nil {
			r.addElements(enabled.Config)
		}
	}
	return r.interfaces(row)
}

// ospfProcess also reads an area, which shows the interfaces that are in it.
func (r *reading) ospfProcess(row gjson.Result) error {
	vrf, err := r.vrf(row.Get("Node.name").Str, row.Get("VRF").Str)
	if err != nil {
		return err
	}
	for _, process := range vrf.IGPs {
		if process.Family != ifg.OSPF || process.ID != row.Get("Process_ID").String() {
			continue
		}
		r.addElements(process.Config)
		for _, enabled := range process.Interfaces {
			if enabled.Area == row.Get("Area").String() {
				r.addElements(slices.DeleteFunc(slices.Clone(enabled.Config), func(e *ifg.Element) bool { return e.Kind == ifg.KindInterface }))
			}
		}
	}
	return nil
}

func (r *reading) bgpProcess(row gjson.Result) error {
	vrf, err := r.vrf(row.Get("Node.name").Str, row.Get("VRF").Str)
	if err == nil && vrf.BGP != nil {
		r.addElements(vrf.BGP.Config)
	}
	return err
}

// structureKinds gives the elements behind a type of namedStructures, by the start of its name.
// An IOS access list that filters routes is listed as a route filter.
var structureKinds = map[string][]ifg.Kind{
	"routing_policy": {ifg.KindClause}, "ip_access_list": {ifg.KindACLEntry}, "route_filter_list": {ifg.KindPrefixList, ifg.KindACLEntry},
	"community": {ifg.KindCommunityList}, "as_path": {ifg.KindASPathList}, "vrf": {ifg.KindVRF}, "zone": {ifg.KindZone},
}

// namedStructure covers a structure whose definition the row shows. That one exists says nothing of its lines.
func (r *reading) namedStructure(row gjson.Result) error {
	d, err := r.device(row)
	if err != nil || !row.Get("Structure_Definition").Exists() {
		return err
	}
	name := row.Get("Structure_Name").Str
	for prefix, kinds := range structureKinds {
		if !strings.HasPrefix(strings.ToLower(row.Get("Structure_Type").Str), prefix) {
			continue
		}
		for _, kind := range kinds {
			if found := d.search(kind, func(it *locate.Item) bool { return it.List == name || it.Name == name }); found != nil {
				r.addElements(withEntries(d.elementsOf(found...)))
				break
			}
		}
	}
	return nil
}
