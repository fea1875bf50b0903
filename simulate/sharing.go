package simulate

// This file lets one simulation stand for all that must give the same result.

import (
	"crypto/sha256"
	"net/netip"

	"bfcov/ifg"
	"bfcov/internal/ipv4"
	"bfcov/internal/question"
	"bfcov/simulate/internal/walker"
)

// A policyKey is equal for the simulations that must give the same result.
type policyKey struct {
	class [sha256.Size]byte
	setting
	// route has only the attributes that the policy touches.
	route ifg.Route
}

// A setting is what all simulations of one question share.
type setting struct {
	importing bool
	session   question.SessionProperties
}

// These reserved addresses stand for a session's own, so that all sessions share one simulation.
var (
	anyLocalIP  = netip.MustParseAddr("240.0.0.1")
	anyRemoteIP = netip.MustParseAddr("240.0.0.2")
)

// A policyRequest names one of the policies of a class.
type policyRequest struct {
	device *ifg.Device
	policy string
}

func (a policyRequest) before(b policyRequest) bool {
	if a.device != b.device {
		return a.device.Name < b.device.Name
	}
	return a.policy < b.policy
}

type policyAnswer struct {
	question.PolicyResult
	row question.Row
}

func (s *Simulator) sharedPolicy(input *ifg.PolicyInput, policy *walker.Policy) (policyAnswer, error) {
	key := policyKey{setting: setting{input.Import, relevantSession(input.Session, policy.Traits)}}
	if s.plain {
		key.class = sha256.Sum256([]byte(input.Device.Name + " " + input.Policy))
		key.route = relevantRoute(&input.Route, walker.Everything)
	} else {
		key.class = policy.Class()
		key.route = relevantRoute(&input.Route, policy.Traits)
	}
	return s.policies.get(key, policyRequest{input.Device, input.Policy}, policyRequest.before)
}

func relevantSession(session *ifg.Session, traits walker.Traits) question.SessionProperties {
	if !traits.Any(walker.Session) {
		return question.SessionProperties{}
	}
	relevant := question.SessionProperties{LocalAS: 1, RemoteAS: 1, LocalIP: anyLocalIP, RemoteIP: anyRemoteIP}
	if traits.Any(walker.SessionAS) {
		relevant.LocalAS = session.LocalAS
		relevant.RemoteAS = session.RemoteAS
	}
	if traits.Any(walker.PeerAddress) {
		relevant.RemoteIP = session.RemoteIP
	}
	return relevant
}

func relevantRoute(r *ifg.Route, traits walker.Traits) ifg.Route {
	relevant := ifg.Route{
		Prefix:     ipv4.Host(anyLocalIP),
		Protocol:   r.Protocol,
		Attributes: ifg.Attributes{Origin: r.Origin, SourceProtocol: r.SourceProtocol},
	}
	if traits.Any(walker.Prefix) {
		relevant.Prefix = r.Prefix
	}
	if traits.Any(walker.ASPath) {
		relevant.ASPath = r.ASPath
	}
	if traits.Any(walker.Communities) {
		relevant.Communities = r.Communities
	}
	if traits.Any(walker.Numbers) {
		relevant.Metric = r.Metric
		relevant.Tag = r.Tag
		relevant.LocalPref = r.LocalPref
		relevant.Weight = r.Weight
	}
	if traits.Any(walker.NextHop) {
		relevant.NextHop.IP = r.NextHop.IP
	}
	return relevant
}

// applyTo makes the changes that the simulation shows to the real input.
func (a *policyAnswer) applyTo(input *ifg.PolicyInput) ifg.Route {
	r := input.Route
	if !a.Permit {
		return r
	}
	before, after := &a.Input, &a.Output
	update(&r.ASPath, before.ASPath, after.ASPath)
	update(&r.Communities, before.Communities, after.Communities)
	update(&r.Origin, before.Origin, after.Origin)
	update(&r.Metric, before.Metric, after.Metric)
	update(&r.Tag, before.Tag, after.Tag)
	update(&r.LocalPref, before.LocalPref, after.LocalPref)
	update(&r.Weight, before.Weight, after.Weight)
	update(&r.NextHop, before.NextHop, after.NextHop)
	if !input.Import { // an export starts with no next hop, so any that comes out was set
		r.NextHop = after.NextHop
	}
	switch r.NextHop.IP {
	case anyLocalIP:
		r.NextHop.IP = input.Session.LocalIP
	case anyRemoteIP:
		r.NextHop.IP = input.Session.RemoteIP
	}
	return r
}

func update[T comparable](attribute *T, before, after T) {
	if before != after {
		*attribute = after
	}
}
