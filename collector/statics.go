package collector

import (
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"bfcov/ifg"
	"bfcov/internal/locate"
)

func (d *device) buildStatics(vrf *ifg.VRF, routes gjson.Result) {
	statements := map[string][]*locate.Item{}
	for _, it := range d.items[ifg.KindStaticRoute] {
		prefix, _, _ := strings.Cut(it.Name, " ")
		statements[prefix] = append(statements[prefix], it)
	}
	vrf.Statics = map[netip.Prefix][]*ifg.StaticRoute{}
	for _, route := range routes.Array() {
		prefix := prefixOf(route.Get("network").Str)
		static := &ifg.StaticRoute{
			NextHop: ifg.NextHop{IP: address(route.Get("nextHopIp").Str), VRF: route.Get("nextVrf").Str},
			Admin:   uint32(route.Get("administrativeCost").Uint()),
			Track:   route.Get("track").Str,
		}
		if name := route.Get("nextHopInterface").Str; name != "dynamic" && name != "null_interface" {
			static.NextHop.Interface = name
		}
		for _, it := range d.staticStatements(vrf, static, statements[prefix.String()]) {
			e := d.element[it]
			for _, shared := range slices.Concat(vrf.Config, d.Elements[ifg.Key{Kind: ifg.KindStaticRoute, VRF: it.VRF, Name: "defaults"}]) {
				if !slices.Contains(e.Uses, shared) {
					e.Uses = append(e.Uses, shared)
				}
			}
			static.Config = append(static.Config, e)
		}
		if len(static.Config) == 0 {
			static.Config = d.Find(ifg.Key{Kind: ifg.KindStaticRoute, Name: prefix.String()})
		}
		vrf.Statics[prefix] = append(vrf.Statics[prefix], static)
	}
}

// staticStatements picks, among the statements for a prefix, those that give a static route.
func (d *device) staticStatements(vrf *ifg.VRF, static *ifg.StaticRoute, candidates []*locate.Item) []*locate.Item {
	narrow := func(keep func(it *locate.Item, words []string) bool) {
		kept := slices.DeleteFunc(slices.Clone(candidates), func(it *locate.Item) bool { return !keep(it, strings.Fields(it.Name)[1:]) })
		if len(kept) > 0 {
			candidates = kept
		}
	}
	// Only a Junos rib-group puts a statement's route into another VRF.
	narrow(func(it *locate.Item, _ []string) bool { return it.VRF == vrf.Name })
	narrow(func(_ *locate.Item, words []string) bool { return d.nextHopIn(words).IP == static.NextHop.IP })
	narrow(func(_ *locate.Item, words []string) bool {
		return d.nextHopIn(words).Interface == static.NextHop.Interface
	})
	narrow(func(_ *locate.Item, words []string) bool { return distanceIn(words) == static.Admin })
	narrow(func(_ *locate.Item, words []string) bool {
		return slices.Contains(words, "track") == (static.Track != "")
	})
	return candidates
}

// nextHopIn reads the address and the interface in the words after a static route's prefix.
func (d *device) nextHopIn(words []string) ifg.NextHop {
	var hop ifg.NextHop
	for i, word := range words {
		if word == "name" || word == "description" {
			break
		}
		bare, _, _ := strings.Cut(word, "/")
		if ip := address(bare); ip.IsValid() && !hop.IP.IsValid() {
			hop.IP = ip
		} else if i+1 < len(words) && !strings.ContainsAny(word, "0123456789") && d.interfaceNames[strings.ToLower(word+words[i+1])] != "" {
			hop.Interface = d.interfaceNames[strings.ToLower(word+words[i+1])]
		} else if names := d.interfacesCalled(word, 0, nil); len(names) > 0 && hop.Interface == "" {
			hop.Interface = names[0]
		}
	}
	return hop
}

// distanceIn reads a static route's administrative distance: the one number that no keyword claims.
func distanceIn(words []string) uint32 {
	for i, word := range words {
		number, err := strconv.ParseUint(word, 10, 8)
		if err == nil && (i == 0 || !slices.Contains([]string{"tag", "track", "metric", "name", "table", "label"}, words[i-1])) {
			return uint32(number)
		}
	}
	return 1
}

// generatedRoute reads an aggregate, a generated route or a default route.
func (d *device) generatedRoute(vrf *ifg.VRF, route gjson.Result, config []*ifg.Element) *ifg.GeneratedRoute {
	g := &ifg.GeneratedRoute{
		VRF: vrf, Prefix: prefixOf(route.Get("network").Str), Config: config,
		GenerationPolicy: route.Get("generationPolicy").Str, AttributePolicy: route.Get("attributePolicy").Str,
	}
	if g.GenerationPolicy != "" {
		g.Contributors = g.Prefix
	}
	return g
}

// aggregateConfig finds a route generated in the main RIB: by Junos, or by another vendor's BGP.
func (d *device) aggregateConfig(vrf *ifg.VRF, route gjson.Result) []*ifg.Element {
	key := ifg.Key{Kind: ifg.KindAggregate, VRF: vrf.Name, Protocol: ifg.BGP, Name: route.Get("network").Str}
	if found := d.Elements[key]; found != nil {
		return slices.Concat(found, d.bgpConfig(vrf))
	}
	key.Protocol = ""
	return slices.Concat(d.Find(key), d.Elements[ifg.Key{Kind: ifg.KindAggregate, VRF: vrf.Name, Name: "defaults"}], vrf.Config)
}
