package collector

import (
	"net/netip"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
	"bfcov/internal/locate"
)

// A device joins Batfish's model of a node, which gives the meaning, to the items in its files.
type device struct {
	*ifg.Device
	format string
	model  map[string]gjson.Result
	files  []*File

	items    map[ifg.Kind][]*locate.Item
	element  map[*locate.Item]*ifg.Element
	elements []*ifg.Element

	// interfaceNames maps the lower-case spellings of an interface to the model's.
	interfaceNames map[string]string
	interfaceOrder []string
	ports          map[*ifg.Interface]*port
	peerModels     map[*ifg.Peer]map[string]gjson.Result
	// steps holds each step of a trace as a hop of its own.
	steps textCache[ifg.Hop]
}

func newDevice(node gjson.Result) *device {
	model := node.Map()
	d := &device{
		Device: &ifg.Device{
			Name:              model["name"].Str,
			VRFs:              map[string]*ifg.VRF{},
			Interfaces:        map[string]*ifg.Interface{},
			Elements:          map[ifg.Key][]*ifg.Element{},
			ExportsMainRIB:    !model["exportBgpFromBgpRib"].Bool(),
			AggregatesMainRIB: model["generateBgpAggregatesFromMainRib"].Bool(),
		},
		format: model["configurationFormat"].Str, model: model,
		items: map[ifg.Kind][]*locate.Item{}, element: map[*locate.Item]*ifg.Element{},
		interfaceNames: map[string]string{}, ports: map[*ifg.Interface]*port{}, peerModels: map[*ifg.Peer]map[string]gjson.Result{},
	}
	members(model["interfaces"], func(name string, iface gjson.Result) {
		for _, declared := range stringsOf(iface.Get("declaredNames")) {
			d.interfaceNames[strings.ToLower(strings.ReplaceAll(declared, " ", ""))] = name
		}
		d.interfaceOrder = append(d.interfaceOrder, name)
	})
	for _, name := range d.interfaceOrder {
		d.interfaceNames[strings.ToLower(name)] = name
	}
	return d
}

// build makes the device's part of the network model. Each step needs the ones before it.
func (d *device) build() {
	vrfs := map[*ifg.VRF]map[string]gjson.Result{}
	var order []*ifg.VRF
	members(d.model["vrfs"], func(name string, value gjson.Result) {
		model := value.Map()
		vrf := &ifg.VRF{Device: d.Device, Name: name, Config: d.named(ifg.KindVRF, name), ResolutionPolicy: model["resolutionPolicy"].Str}
		if name != ifg.DefaultVRF && d.format == "CUMULUS_CONCATENATED" { // Linux declares a VRF as an interface
			vrf.Config = slices.Concat(vrf.Config, d.named(ifg.KindInterface, name))
		}
		d.VRFs[name], vrfs[vrf], order = vrf, model, append(order, vrf)
	})
	interfaces := d.buildInterfaces()
	d.buildTracks()
	for _, vrf := range order {
		d.buildStatics(vrf, vrfs[vrf]["staticRoutes"])
		for _, route := range vrfs[vrf]["aggregateRoutes"].Array() {
			vrf.Generated = append(vrf.Generated, d.generatedRoute(vrf, route, d.aggregateConfig(vrf, route)))
		}
		d.buildBGP(vrf, vrfs[vrf]["bgpProcess"])
		d.buildIGPs(vrf, vrfs[vrf], interfaces)
	}
	for _, vrf := range order {
		d.buildLeaks(vrf, vrfs[vrf])
	}
	d.buildNAT()
	d.buildPacketPolicies(interfaces)
}

// address parses an address, and gives the zero value for Batfish's stand-ins for none.
func address(text string) netip.Addr {
	if ip, err := netip.ParseAddr(text); err == nil && !ip.IsUnspecified() {
		return ip
	}
	return netip.Addr{}
}

// prefixOf parses a prefix, and gives the zero value for anything else.
func prefixOf(text string) netip.Prefix {
	prefix, _ := netip.ParsePrefix(text)
	return prefix
}

var everything = netip.PrefixFrom(netip.IPv4Unspecified(), 0)

func hostPrefix(ip netip.Addr) netip.Prefix { return netip.PrefixFrom(ip, ip.BitLen()) }
