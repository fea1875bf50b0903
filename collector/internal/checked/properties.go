package checked

// This file reads the checks of how things are set up. A cell needs just the lines that set it.

import (
	"net/netip"
	"path"
	"slices"
	"strings"

	"bfcov/collector/internal/asked"
	"bfcov/collector/internal/model"
	"bfcov/ifg"
	"bfcov/internal/locate"
	"bfcov/internal/question"
)

// columns gives the aspects that each column shows. One with none follows from the row's being there.
type columns map[string][]locate.Aspect

const peerProperties = "BgpPeerConfigurationQuestion"

var noAddress netip.Addr

var (
	addresses      = []locate.Aspect{locate.Address, locate.SecondaryAddress}
	firstHopGroups = columns{
		"Virtual_Addresses": {locate.VirtualAddress}, "Priority": {locate.Priority}, "Preempt": {locate.Preempt},
		"Source_Address": {locate.Address}, "Active": {locate.Shutdown}, "Group_Id": nil,
	}
)

// propertyColumns is keyed by a question's class. A column that is missing here is a gap.
var propertyColumns = map[string]columns{
	"InterfacePropertiesQuestion": {
		"Access_VLAN": {locate.AccessVLAN}, "Allowed_VLANs": {locate.AllowedVLANs}, "Native_VLAN": {locate.NativeVLAN},
		"Active": {locate.Shutdown}, "Admin_Up": {locate.Shutdown}, "Inactive_Reason": {locate.Shutdown},
		"All_Prefixes": addresses, "Primary_Address": {locate.Address}, "Primary_Network": {locate.Address},
		"Auto_State_VLAN": nil, "Blacklisted": nil, "Declared_Names": nil, "Channel_Group_Members": nil,
		"Bandwidth": {locate.Bandwidth}, "Speed": {locate.Speed}, "MTU": {locate.MTU},
		"Channel_Group": {locate.Bundle}, "DHCP_Relay_Addresses": {locate.Relay}, "MLAG_ID": {locate.MLAG},
		"Description": {locate.Description}, "Encapsulation_VLAN": {locate.Encapsulation},
		"HSRP_Groups": {locate.VirtualAddress}, "VRRP_Groups": {locate.VirtualAddress},
		"Incoming_Filter_Name": {locate.FilterIn}, "Outgoing_Filter_Name": {locate.FilterOut},
		"PBR_Policy_Name": {locate.PacketPolicy}, "Proxy_ARP": {locate.ProxyARP},
		"Spanning_Tree_Portfast": {locate.Portfast}, "Zone_Name": {locate.InZone}, "VRF": {locate.InVRF},
		"Switchport": {locate.Switchport}, "Switchport_Mode": {locate.PortMode},
	},
	"IpOwnersQuestion":       {"": addresses, "IP": addresses, "Mask": addresses, "Active": {locate.Shutdown}},
	"HsrpPropertiesQuestion": firstHopGroups,
	"VrrpPropertiesQuestion": firstHopGroups,
	"SwitchedVlanPropertiesQuestion": {
		"VLAN_ID": nil, "Interfaces": {locate.AccessVLAN, locate.AllowedVLANs}, "VXLAN_VNI": {locate.Segment},
	},
	"VxlanVniPropertiesQuestion": {"": {locate.Segment}, "VNI": {locate.Segment}, "VLAN": {locate.Segment}},
	"EvpnL3VniPropertiesQuestion": {
		"": {locate.Segment}, "VNI": {locate.Segment}, "Route_Distinguisher": {locate.Distinguisher},
		"Import_Route_Target": {locate.RouteTarget}, "Export_Route_Target": {locate.RouteTarget},
	},
	peerProperties: {
		"Local_AS": {locate.LocalAS}, "Remote_AS": {locate.RemoteAS}, "Local_IP": {locate.UpdateSource},
		"Confederation": {locate.Confederation}, "Description": {locate.Description}, "Peer_Group": {locate.InGroup},
		"Route_Reflector_Client": {locate.Client}, "Cluster_ID": {locate.ClusterID},
		"Import_Policy": {locate.Import}, "Export_Policy": {locate.Export}, "Send_Community": {locate.SendCommunity},
		"Remote_IP": nil, "Local_Interface": nil, "Is_Passive": nil,
	},
	"BgpProcessConfigurationQuestion": {
		"Router_ID": {locate.ProcessID}, "Multipath_EBGP": {locate.Multipath},
		"Multipath_IBGP": {locate.InternalMultipath}, "Multipath_Match_Mode": {locate.MultipathMatch},
		"Confederation_ID":      {locate.Confederation},
		"Confederation_Members": {locate.Confederation},
	},
	"OspfProcessConfigurationQuestion": {
		"Process_ID": nil, "Router_ID": {locate.ProcessID}, "Reference_Bandwidth": {locate.ReferenceBandwidth},
		"Export_Policy_Sources": {locate.Export},
	},
	"OspfAreaConfigurationQuestion": {
		"Process_ID": nil, "Area": nil, "Area_Type": {locate.AreaType},
		"Active_Interfaces": {locate.RunsIGP, locate.NotPassive}, "Passive_Interfaces": {locate.Passive},
	},
	"OspfInterfaceConfigurationQuestion": {
		"": {locate.RunsIGP}, "Process_ID": nil, "OSPF_Area_Name": {locate.RunsIGP}, "OSPF_Enabled": {locate.RunsIGP},
		"OSPF_Passive": {locate.Passive, locate.NotPassive}, "OSPF_Cost": {locate.Cost},
		"OSPF_Network_Type":   {locate.NetworkType},
		"OSPF_Hello_Interval": {locate.Timers}, "OSPF_Dead_Interval": {locate.Timers},
	},
}

func properties(shown columns) reader {
	return func(a *answer, rows []question.Row) ([]demand, error) {
		aspects, known := shown[a.check.Column]
		if !known && a.check.Column != "" {
			return nil, errUnknownColumn
		}
		facts, err := a.facts(rows[0])
		if err != nil || len(rows) > 1 {
			return nil, err
		}
		subjects := only[*ifg.Element](facts)
		if a.check.Column != "" {
			return direct(func(n *need) { n.cell(subjects, aspects, a.check.Values) }), nil
		}
		if askedOf(a.question).Kind() == peerProperties {
			peer, err := asked.PeerOf(a.State, rows[0].Session())
			return direct(func(n *need) { n.peer(peer) }), err
		}
		return direct(func(n *need) {
			for _, e := range subjects {
				n.declared(e)
			}
			n.set(subjects, aspects...)
		}), nil
	}
}

// cell needs the lines that set a cell, or those that name some of its items.
func (n *need) cell(subjects []*ifg.Element, aspects []locate.Aspect, values []string) {
	lines := n.text.setting(subjects, aspects...)
	if len(ofKind(subjects, ifg.KindBGPPeer)) > 0 {
		lines = n.text.inherited(subjects, anyLine, aspects...)
	}
	n.items(lines, values)
	n.ofRow = n.text.around(subjects)
}

// items needs, of the lines that set a list, those that alone give one of some items.
func (n *need) items(lines []line, values []string) {
	if values == nil || len(lines) == 1 {
		n.take(lines)
		return
	}
	for _, value := range values {
		if prefix, err := netip.ParsePrefix(value); err == nil {
			value = prefix.Addr().String()
		}
		naming := filter(lines, func(l line) bool { return l.names(value) })
		isInner := func(l line) bool {
			outer := n.text.of(l.file).Within[l.number]
			return slices.ContainsFunc(naming, func(other line) bool { return other.number == outer })
		}
		if outermost := filter(naming, func(l line) bool { return !isInner(l) }); len(outermost) == 1 {
			n.take(outermost)
		}
	}
}

var nodeColumns = columns{
	"Hostname": {locate.Hostname}, "Domain_Name": {locate.DomainName}, "Configuration_Format": nil,
	"NTP_Servers": {locate.NTPServer}, "NTP_Source_Interface": {locate.NTPSource},
	"DNS_Servers": {locate.DNSServer}, "DNS_Source_Interface": {locate.DNSSource},
	"Logging_Servers": {locate.SyslogServer}, "Logging_Source_Interface": {locate.SyslogSource},
	"TACACS_Servers": {locate.TACACSServer}, "TACACS_Source_Interface": {locate.TACACSSource},
	"SNMP_Trap_Servers": {locate.SNMPHost}, "SNMP_Source_Interface": {locate.SNMPSource},
}

// nodeLists gives the kind of element whose names each column lists.
var nodeLists = map[string]ifg.Kind{
	"Interfaces": ifg.KindInterface, "VRFs": ifg.KindVRF, "Zones": ifg.KindZone,
	"IP_Access_Lists": ifg.KindACLEntry, "Routing_Policies": ifg.KindClause, "Route_Filter_Lists": ifg.KindPrefixList,
	"Community_Match_Exprs": ifg.KindCommunityList, "Community_Set_Match_Exprs": ifg.KindCommunityList,
	"AS_Path_Access_Lists": ifg.KindASPathList,
}

func nodeProperties(a *answer, rows []question.Row) ([]demand, error) {
	device, err := a.Model.Device(rows[0].Node())
	if err != nil || len(rows) > 1 {
		return nil, err
	}
	if kind, lists := nodeLists[a.check.Column]; lists {
		return direct(func(n *need) {
			for _, name := range a.check.Values {
				n.exists(device.Whole(kind, name))
			}
		}), nil
	}
	aspects, known := nodeColumns[a.check.Column]
	if a.check.Column == "" {
		aspects = []locate.Aspect{locate.Hostname}
	} else if !known || len(aspects) > 0 && !device.Located {
		return nil, errUnknownColumn
	}
	return direct(func(n *need) {
		for _, file := range n.Model.Files {
			if file.Node == device.Name && (!slices.Contains(aspects, locate.Hostname) || !namesItsNode(file)) {
				n.items(n.text.among(file.Path, n.text.of(file.Path).OfDevice, aspects...), a.check.Values)
			}
		}
	}), nil
}

// namesItsNode reports whether Batfish would give a node its name if the file had no line for it.
func namesItsNode(file *model.File) bool {
	name := strings.ToLower(path.Base(file.Path))
	return slices.Contains([]string{file.Node, file.Node + ".cfg", file.Node + ".conf"}, name)
}

// exists needs the line without which a name would not be defined, given all that the name has.
func (n *need) exists(members []*ifg.Element) {
	if len(members) == 0 {
		return
	}
	if first := members[0]; first.Shared > 0 {
		n.lines.add(first.File, first.Lines[0])
	} else if len(members) == 1 {
		n.declared(first)
	}
}

func namedStructures(a *answer, rows []question.Row) ([]demand, error) {
	device, err := a.Model.Device(rows[0].Node())
	if err != nil || len(rows) > 1 {
		return nil, err
	}
	members := asked.Structure(device, rows[0])
	return direct(func(n *need) {
		n.exists(members)
		if a.check.Column == "Structure_Definition" {
			for _, e := range members {
				n.whole(e)
			}
		}
	}), nil
}
