package collector

// This file finds in the snapshot what a row of tested facts names.

import (
	"cmp"
	"fmt"
	"maps"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"bfcov/ifg"
	"bfcov/internal/locate"
)

func (n *Network) deviceCalled(node string) (*device, error) {
	if d := n.devices[strings.ToLower(node)]; d != nil {
		return d, nil
	}
	return nil, fmt.Errorf("the snapshot has no node %s", node)
}

func (n *Network) vrfCalled(node, name string) (*ifg.VRF, error) {
	d, err := n.deviceCalled(node)
	if err != nil {
		return nil, err
	}
	name = cmp.Or(name, ifg.DefaultVRF)
	for _, candidate := range slices.Sorted(maps.Keys(d.VRFs)) {
		if d.VRFs[name] == nil && strings.EqualFold(candidate, name) {
			name = candidate
		}
	}
	return n.vrf(d.Name, name)
}

// findExport takes a peer by its address or its node's name.
func findExport(node, vrfName, peer string, prefix netip.Prefix) finder {
	return func(n *Network) ([]ifg.Fact, error) {
		vrf, err := n.vrfCalled(node, vrfName)
		if err != nil {
			return nil, err
		}
		sessions, err := n.Sessions(vrf)
		var found []ifg.Fact
		for _, s := range sessions {
			if s.RemoteIP == address(peer) || s.Reverse != nil && strings.EqualFold(s.Reverse.Peer.VRF.Device.Name, peer) {
				found = append(found, ifg.Export{Session: s, Prefix: prefix})
			}
		}
		if err != nil || found != nil {
			return found, err
		} else if outside := activePeer(vrf, address(peer)); outside != nil {
			return []ifg.Fact{ifg.Export{Session: n.devices[vrf.Device.Name].oneSided(outside), Prefix: prefix}}, nil
		}
		return nil, fmt.Errorf("%s has no BGP peer %s", vrf, peer)
	}
}

func findPeer(node, vrfName string, ip netip.Addr) finder {
	return func(n *Network) ([]ifg.Fact, error) {
		vrf, err := n.vrfCalled(node, vrfName)
		if err != nil {
			return nil, err
		} else if peer := (sessionEnd{remoteIP: ip}).peer(vrf); peer != nil {
			return asFacts(peer.Config), nil
		}
		return nil, fmt.Errorf("%s has no BGP peer %s", vrf, ip)
	}
}

// findElements takes a type as bfcov or Batfish spells it, and the name of an element or of its list.
func findElements(node, kind, name string) finder {
	return func(n *Network) ([]ifg.Fact, error) {
		d, err := n.deviceCalled(node)
		if err != nil {
			return nil, err
		}
		kind := strings.ToLower(kind)
		key, _ := structure{kind: kind, name: name}.key()
		if d.items[ifg.Kind(kind)] != nil {
			key = ifg.Key{Kind: ifg.Kind(kind), Name: name}
		}
		if names := d.interfacesCalled(name, 0, nil); key.Kind == ifg.KindInterface && len(names) > 0 {
			key.Name = names[0]
		}
		elements := d.elementsOf(d.search(key.Kind, func(it *locate.Item) bool {
			return it.Key == key || it.List == name || d.element[it].Name == key.Name
		})...)
		return factsOf(withEntries(elements), "%s has no %s called %s", d.Name, kind, name)
	}
}

func factsOf(elements []*ifg.Element, otherwise string, args ...any) ([]ifg.Fact, error) {
	if len(elements) == 0 {
		return nil, fmt.Errorf(otherwise, args...)
	}
	return asFacts(elements), nil
}

func asFacts[T ifg.Fact](items []T) []ifg.Fact {
	all := make([]ifg.Fact, len(items))
	for i, item := range items {
		all[i] = item
	}
	return all
}

// readLines takes lines such as "3", "10-20,25" or "[1, 2]", and finds the elements that own them.
// The file is given by its path or its node.
func readLines(path, list string) (finder, error) {
	var ranges [][2]int
	spaced := regexp.MustCompile(`\s*[-–]\s*`).ReplaceAllString(list, "-")
	for _, part := range strings.FieldsFunc(spaced, func(r rune) bool { return strings.ContainsRune("[],;\" \t\n", r) }) {
		low, high, ranged := strings.Cut(strings.TrimSuffix(part, ".0"), "-")
		if !ranged {
			high = low
		}
		first, errFirst := strconv.Atoi(low)
		last, errLast := strconv.Atoi(high)
		if errFirst != nil || errLast != nil || first < 0 || last < first {
			return nil, fmt.Errorf("%q is not a line or a range such as 10-20", part)
		}
		ranges = append(ranges, [2]int{first, last})
	}
	path = strings.TrimPrefix(strings.ReplaceAll(path, `\`, "/"), "./")
	listed := func(line int) bool {
		return slices.ContainsFunc(ranges, func(r [2]int) bool { return r[0] <= line && line <= r[1] })
	}
	return func(n *Network) ([]ifg.Fact, error) {
		i := slices.IndexFunc(n.files, func(f *File) bool {
			return f.Path == path || strings.HasSuffix(path, "/"+f.Path) || strings.EqualFold(path, f.Node)
		})
		if i < 0 {
			return nil, fmt.Errorf("the snapshot has no device file %s", path)
		}
		// A list's first line belongs to all its members, and stands for them only if nothing else is named.
		owners, sole := n.devices[n.files[i].Node].elements, map[int]int{}
		owners = slices.DeleteFunc(slices.Clone(owners), func(e *ifg.Element) bool { return e.File != n.files[i].Path || !slices.ContainsFunc(e.Lines, listed) })
		for _, e := range owners {
			for _, line := range e.Lines {
				sole[line]++
			}
		}
		own := slices.DeleteFunc(slices.Clone(owners), func(e *ifg.Element) bool {
			return !slices.ContainsFunc(e.Lines, func(line int) bool { return listed(line) && sole[line] == 1 })
		})
		if len(own) > 0 {
			owners = own
		}
		return factsOf(owners, "none of lines %s of %s is considered", list, path)
	}, nil
}
