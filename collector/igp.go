package collector

import (
	"math/bits"
	"net/netip"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
	"bfcov/internal/locate"
)

// unknownCost is the cost of an interface whose protocol does not add costs up.
const unknownCost = -1

func (d *device) buildIGPs(vrf *ifg.VRF, model map[string]gjson.Result, interfaces interfaceModels) {
	members(model["ospfProcesses"], func(id string, value gjson.Result) { d.buildOSPF(vrf, id, value, interfaces) })
	members(model["eigrpProcesses"], func(asn string, value gjson.Result) {
		process := d.addIGP(vrf, ifg.EIGRP, asn, value)
		for _, iface := range vrf.Interfaces {
			if settings := interfaces[iface]["eigrp"]; settings.Get("enabled").Bool() && settings.Get("asn").String() == asn {
				d.enable(process, iface, ifg.IGPInterface{
					Cost: unknownCost, ImportPolicy: settings.Get("importPolicy").Str, ExportPolicy: settings.Get("exportPolicy").Str,
				})
			}
		}
	})
	if value := model["isisProcess"]; value.IsObject() {
		d.buildISIS(vrf, value, interfaces)
	}
	if value := model["ripProcess"]; value.IsObject() {
		process := d.addIGP(vrf, ifg.RIP, "", value)
		for _, iface := range vrf.Interfaces {
			if interfaces[iface]["ripEnabled"].Bool() {
				d.enable(process, iface, ifg.IGPInterface{Cost: 1})
			}
		}
	}
}

func (d *device) buildOSPF(vrf *ifg.VRF, id string, value gjson.Result, interfaces interfaceModels) {
	process := d.addIGP(vrf, ifg.OSPF, id, value)
	process.Config = append(process.Config, d.processSetting(vrf, "router-id")...)
	for _, route := range value.Get("generatedRoutes").Array() {
		process.Defaults = append(process.Defaults, d.generatedRoute(vrf, route, d.Find(igpKey(process, ifg.KindDefaultOriginate))))
	}
	members(value.Get("areas"), func(area string, settings gjson.Result) {
		members(settings.Get("summaries"), func(prefix string, _ gjson.Result) {
			config := slices.Concat(d.Find(igpKey(process, ifg.KindAggregate, "area", area, prefix)), process.Config)
			process.Summaries = append(process.Summaries, &ifg.Summary{Process: process, Prefix: prefixOf(prefix), Area: area, Config: config})
		})
		for _, name := range stringsOf(settings.Get("interfaces")) {
			iface := d.Interfaces[name]
			ospf := interfaces[iface]["ospfSettings"]
			if !ospf.Get("enabled").Bool() {
				continue
			}
			enabled := d.enable(process, iface, ifg.IGPInterface{
				Area: area, Cost: ospf.Get("cost").Int(), Stub: settings.Get("stubType").Str != "NONE",
				ImportPolicy: ospf.Get("inboundDistributeListPolicy").Str,
			})
			networkType := ospf.Get("networkType").Str
			if enabled != nil && (networkType == "POINT_TO_MULTIPOINT" || interfaces[iface]["type"].Str == "LOOPBACK" && networkType != "POINT_TO_POINT") {
				for i, address := range iface.Addresses {
					enabled.Prefixes[i] = hostPrefix(address.Addr())
				}
			}
		}
	})
}

func (d *device) buildISIS(vrf *ifg.VRF, value gjson.Result, interfaces interfaceModels) {
	const defaultCost = 10
	process := d.addIGP(vrf, ifg.ISIS, "", value)
	process.Attached = value.Get("level1").IsObject() && value.Get("level2").IsObject() && !value.Get("overload").Bool()
	// Junos keeps the router's NET on a loopback.
	for _, it := range d.search(ifg.KindInterface, func(it *locate.Item) bool { return it.Has("iso", "address") }) {
		if iface := d.Interfaces[it.Name]; iface != nil && iface.VRF == vrf {
			process.Config = append(process.Config, d.element[it])
		}
	}
	for _, iface := range vrf.Interfaces {
		for _, name := range []string{"level2", "level1"} {
			if level := interfaces[iface]["isis"].Get(name); level.IsObject() {
				cost := int64(defaultCost)
				if level.Get("mode").Str == "passive" {
					cost = 0
				} else if level.Get("cost").Type == gjson.Number {
					cost = level.Get("cost").Int()
				}
				d.enable(process, iface, ifg.IGPInterface{Cost: cost})
				break
			}
		}
	}
}

// addIGP adds a process, under the ID that its statements have in the text. The model's ID may be
// another: made up where the text has none, or an AS number where the text has a name.
func (d *device) addIGP(vrf *ifg.VRF, family ifg.Family, id string, model gjson.Result) *ifg.IGPProcess {
	candidates := d.search(ifg.KindIGPProcess, func(it *locate.Item) bool { return it.Protocol == family })
	for _, keep := range []func(*locate.Item) bool{
		func(it *locate.Item) bool { return it.VRF == vrf.Name },
		func(it *locate.Item) bool { return it.Name == id },
		func(it *locate.Item) bool { return it.Has("autonomous-system", id) },
	} {
		if slices.ContainsFunc(candidates, keep) {
			candidates = slices.DeleteFunc(candidates, func(it *locate.Item) bool { return !keep(it) })
		}
	}
	process := &ifg.IGPProcess{VRF: vrf, Family: family, ID: id, ExportPolicy: model.Get("exportPolicy").Str}
	if len(candidates) > 0 {
		process.ID, process.Config = candidates[0].Name, d.elementsOf(candidates[0])
	} else {
		process.Config = d.Find(igpKey(process, ifg.KindIGPProcess))
	}
	process.Config = slices.Concat(process.Config, vrf.Config)
	vrf.IGPs = append(vrf.IGPs, process)
	return process
}

func igpKey(process *ifg.IGPProcess, kind ifg.Kind, words ...string) ifg.Key {
	name := strings.TrimSpace(process.ID + " " + strings.Join(words, " "))
	return ifg.Key{Kind: kind, VRF: process.VRF.Name, Protocol: process.Family, Name: name}
}

// enable adds an interface to a process if it is active, with the statements that concern it.
func (d *device) enable(process *ifg.IGPProcess, iface *ifg.Interface, enabled ifg.IGPInterface) *ifg.IGPInterface {
	if !iface.Active {
		return nil
	}
	enabled.Interface, enabled.Process = iface, process
	for _, address := range iface.Addresses {
		enabled.Prefixes = append(enabled.Prefixes, address.Masked())
	}
	statement := func(words ...string) []*ifg.Element {
		return d.Elements[igpKey(process, ifg.KindIGPStatement, words...)]
	}
	own := statement("interface", iface.Name)
	for _, address := range iface.Addresses { // Junos may name an interface by its address
		own = slices.Concat(own, statement("interface", address.Addr().String()))
	}
	if len(own) == 0 || process.Family == ifg.ISIS {
		own = slices.Concat(own, statement("interface", "all"))
	}
	enabled.Config = slices.Concat(own, statement("area", enabled.Area), d.networkStatement(&enabled))
	process.Interfaces, iface.IGPs = append(process.Interfaces, &enabled), append(iface.IGPs, &enabled)
	return &enabled
}

// networkStatement returns the statement that takes in an interface, by its primary address if any does.
func (d *device) networkStatement(enabled *ifg.IGPInterface) []*ifg.Element {
	for _, address := range enabled.Interface.Addresses {
		if best := d.closestNetwork(enabled, address.Addr()); best != nil {
			// An interface that names its area itself needs no network statement.
			if enabled.Process.Family == ifg.OSPF && slices.ContainsFunc(d.interfaceItems(enabled.Interface), namesArea) {
				break
			}
			return d.elementsOf(best)
		}
	}
	return nil
}

func (d *device) closestNetwork(enabled *ifg.IGPInterface, ip netip.Addr) *locate.Item {
	key := igpKey(enabled.Process, ifg.KindIGPStatement, "network")
	var best *locate.Item
	bestWild := 33
	for _, it := range d.items[ifg.KindIGPStatement] {
		rest, ok := strings.CutPrefix(it.Name, key.Name+" ")
		if !ok || it.VRF != key.VRF || it.Protocol != key.Protocol {
			continue
		}
		words := strings.Fields(rest)
		if i := slices.Index(words, "area"); i >= 0 && i+1 < len(words) && locate.Area(words[i+1]) != enabled.Area {
			continue
		}
		base, wildcard := networkRange(words)
		if wild := bits.OnesCount32(wildcard); wild < bestWild && (locate.Number(ip)^base)&^wildcard == 0 {
			best, bestWild = it, wild
		}
	}
	return best
}

func namesArea(it *locate.Item) bool {
	return slices.ContainsFunc(it.Statements, func(words []string) bool {
		return words[0] == "ip" && slices.Contains(words, "ospf") && slices.Contains(words, "area")
	})
}

// networkRange reads the addresses of a network statement: a prefix, or an address and a wildcard.
func networkRange(words []string) (base, wildcard uint32) {
	if ip, err := netip.ParseAddr(words[0]); err == nil && len(words) > 1 {
		if mask, err := netip.ParseAddr(words[1]); err == nil {
			return locate.Number(ip), locate.Number(mask)
		}
	}
	prefix, _ := locate.Prefix(words[:1])
	return locate.Number(prefix.Addr()), ^uint32(0) >> max(prefix.Bits(), 0)
}
