package model

import (
	"math/bits"
	"net/netip"
	"slices"
	"strings"

	"bfcov/ifg"
	"bfcov/internal/ipv4"
	"bfcov/internal/locate"
	"bfcov/internal/question"
)

func (d *Device) buildIGPs(vrf *ifg.VRF, model question.VRF, settings interfaceSettings) {
	for _, ospf := range model.OSPF {
		d.buildOSPF(vrf, ospf, settings)
	}
	for _, eigrp := range model.EIGRP {
		process := d.addIGP(vrf, ifg.EIGRP, eigrp)
		for _, iface := range vrf.Interfaces {
			if own := settings[iface].EIGRP; own != nil && own.Process == eigrp.ID {
				d.enable(process, iface, own, question.Area{})
			}
		}
	}
	if model.ISIS != nil {
		process := d.addIGP(vrf, ifg.ISIS, *model.ISIS)
		process.Config = append(process.Config, d.isoAddresses(vrf)...)
		for _, iface := range vrf.Interfaces {
			d.enable(process, iface, settings[iface].ISIS, question.Area{})
		}
	}
	if model.RIP != nil {
		process := d.addIGP(vrf, ifg.RIP, *model.RIP)
		for _, iface := range vrf.Interfaces {
			d.enable(process, iface, settings[iface].RIP, question.Area{})
		}
	}
}

func (d *Device) buildOSPF(vrf *ifg.VRF, model question.IGPProcess, settings interfaceSettings) {
	process := d.addIGP(vrf, ifg.OSPF, model)
	process.Config = append(process.Config, d.processSetting(vrf, locate.RouterID)...)
	for _, route := range model.Defaults {
		config := d.Find(igpKey(process, ifg.KindDefaultOriginate))
		process.Defaults = append(process.Defaults, generatedRoute(vrf, route, config))
	}
	for _, area := range model.Areas {
		for _, prefix := range area.Summaries {
			statement := d.Find(igpKey(process, ifg.KindAggregate, "area", area.Name, prefix))
			process.Summaries = append(process.Summaries, &ifg.Summary{
				Process: process,
				Prefix:  ipv4.Prefix(prefix),
				Area:    area.Name,
				Config:  slices.Concat(statement, process.Config),
			})
		}
		for _, name := range area.Interfaces {
			if iface := d.Interfaces[name]; iface != nil {
				d.enable(process, iface, settings[iface].OSPF, area)
			}
		}
	}
}

// isoAddresses returns the interfaces of a VRF that hold the router's NET.
func (d *Device) isoAddresses(vrf *ifg.VRF) []*ifg.Element {
	return d.elementsOf(d.search(ifg.KindInterface, func(it *locate.Item) bool {
		iface := d.Interfaces[it.Name]
		return iface != nil && iface.VRF == vrf && locate.Has(it, locate.ISOAddress{})
	})...)
}

// addIGP adds a process, under the ID that its statements have in the text. The model's ID may be
// another: made up where the text has none, or an AS number where the text has a name.
func (d *Device) addIGP(vrf *ifg.VRF, family ifg.Family, model question.IGPProcess) *ifg.IGPProcess {
	candidates := narrow(
		d.search(ifg.KindIGPProcess, func(it *locate.Item) bool { return it.Protocol == family }),
		func(it *locate.Item) bool { return it.VRF == vrf.Name },
		func(it *locate.Item) bool { return it.Name == model.ID },
		playing(locate.AutonomousSystem{Number: model.ID}),
	)
	process := &ifg.IGPProcess{
		VRF:          vrf,
		Family:       family,
		ID:           model.ID,
		ExportPolicy: model.ExportPolicy,
		Attached:     model.Attached,
	}
	statements := d.Find(igpKey(process, ifg.KindIGPProcess))
	if len(candidates) > 0 {
		process.ID = candidates[0].Name
		statements = d.elementsOf(candidates[0])
	}
	process.Config = slices.Concat(statements, vrf.Config)
	vrf.IGPs = append(vrf.IGPs, process)
	d.processIDs[process] = model.ID
	return process
}

// ModelID returns the ID by which Batfish's answers name a process.
func (d *Device) ModelID(process *ifg.IGPProcess) string { return d.processIDs[process] }

func igpKey(process *ifg.IGPProcess, kind ifg.Kind, words ...string) ifg.Key {
	name := strings.TrimSpace(process.ID + " " + strings.Join(words, " "))
	return ifg.Key{Kind: kind, VRF: process.VRF.Name, Protocol: process.Family, Name: name}
}

// enable adds an interface to a process, if it is active and has settings for it.
func (d *Device) enable(process *ifg.IGPProcess, iface *ifg.Interface, own *question.IGPInterface, area question.Area) {
	if own == nil || !iface.Active {
		return
	}
	enabled := &ifg.IGPInterface{
		Interface:    iface,
		Process:      process,
		Cost:         own.Cost,
		Area:         area.Name,
		Stub:         area.Stub,
		NoSummaries:  area.NoSummaries,
		ImportPolicy: own.ImportPolicy,
		ExportPolicy: own.ExportPolicy,
	}
	for _, address := range iface.Addresses {
		prefix := address.Masked()
		if own.HostRoutes {
			prefix = ipv4.Host(address.Addr())
		}
		enabled.Prefixes = append(enabled.Prefixes, prefix)
	}
	enabled.Config = d.igpStatements(enabled)
	process.Interfaces = append(process.Interfaces, enabled)
	iface.IGPs = append(iface.IGPs, enabled)
}

// igpStatements returns those of a process that concern one of its interfaces.
func (d *Device) igpStatements(enabled *ifg.IGPInterface) []*ifg.Element {
	statement := func(words ...string) []*ifg.Element {
		return d.Elements[igpKey(enabled.Process, ifg.KindIGPStatement, words...)]
	}
	own := statement("interface", enabled.Interface.Name)
	for _, address := range enabled.Interface.Addresses { // it may be named by its address
		own = slices.Concat(own, statement("interface", address.Addr().String()))
	}
	if len(own) == 0 || enabled.Process.Family == ifg.ISIS {
		own = slices.Concat(own, statement("interface", "all"))
	}
	return slices.Concat(own, statement("area", enabled.Area), d.networkStatement(enabled))
}

// networkStatement returns the statement that takes in an interface, by its primary address if any does.
func (d *Device) networkStatement(enabled *ifg.IGPInterface) []*ifg.Element {
	_, namesArea := roleOf[locate.OSPFArea](d, enabled.Interface)
	if namesArea && enabled.Process.Family == ifg.OSPF {
		return nil
	}
	for _, address := range enabled.Interface.Addresses {
		if closest := d.closestNetwork(enabled, address.Addr()); closest != nil {
			return d.elementsOf(closest)
		}
	}
	return nil
}

func (d *Device) closestNetwork(enabled *ifg.IGPInterface, ip netip.Addr) *locate.Item {
	process := enabled.Process
	var closest *locate.Item
	fewestWild := 33
	for _, it := range d.items[ifg.KindIGPStatement] {
		network, ok := locate.First[locate.IGPNetwork](it)
		ofProcess := ok && it.VRF == process.VRF.Name && it.Protocol == process.Family && network.Process == process.ID
		inArea := network.Area == "" || network.Area == enabled.Area
		holdsAddress := (ipv4.Number(ip)^network.Base)&^network.Wildcard == 0
		wild := bits.OnesCount32(network.Wildcard)
		if ofProcess && inArea && holdsAddress && wild < fewestWild {
			closest, fewestWild = it, wild
		}
	}
	return closest
}
