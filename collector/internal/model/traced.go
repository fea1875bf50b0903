package model

// This file finds the elements that a trace names.

import (
	"strings"

	"bfcov/ifg"
	"bfcov/internal/locate"
	"bfcov/internal/question"
)

// Traced returns the clauses and ACL entries that a trace links to.
func (d *Device) Traced(trace question.Trace) []*ifg.Element {
	var all []*ifg.Element
	for _, link := range trace.Links() {
		all = append(all, d.linked(link)...)
	}
	return all
}

func (d *Device) linked(link question.Link) []*ifg.Element {
	if link.FromZone != "" {
		pair := locate.ZonePair{From: link.FromZone, To: link.ToZone}
		return d.elementsOf(d.search(ifg.KindZone, playing(pair))...)
	}
	if link.PolicyMap != "" {
		return d.Elements[locate.PolicyMapKey(link.PolicyMap, link.Class)]
	}
	if link.DefaultPolicy {
		return d.Elements[locate.DefaultPolicyKey]
	}
	key, shape := locate.Structure(link.Structure).Key()
	switch shape {
	case locate.Member:
		return d.member(key)
	case locate.Named:
		return d.Elements[key]
	case locate.Container: // it stands for the whole only where the vendor defines no members
		if whole := d.Elements[key]; !d.Located && len(whole) == 1 {
			return whole
		}
	}
	return nil
}

// member also tries the name with its spaces normalised, since Batfish keeps an ACL entry's own.
func (d *Device) member(key ifg.Key) []*ifg.Element {
	if d.Elements[key] == nil {
		key.Name = strings.Join(strings.Fields(key.Name), " ")
	}
	if question.Generated(key.Name) { // such as the policy that Batfish makes of an expression
		return d.Elements[key]
	}
	return d.Find(key)
}

// Matched returns the ACL entries behind a filter's verdict.
func (d *Device) Matched(verdict question.FilterVerdict) []*ifg.Element {
	if entries := d.Traced(verdict.Trace); len(entries) > 0 {
		return entries
	}
	return d.EntryByText(verdict.Filter, verdict.Line)
}

// EntryByText serves the vendors whose traces link to nothing.
func (d *Device) EntryByText(filter, line string) []*ifg.Element {
	whole := d.Named(ifg.KindACLEntry, filter)
	switch {
	case line == question.NoMatch || question.Generated(filter) || whole == nil:
		return nil
	case !d.Located: // where Batfish defines no entries, the ACL counts whole
		return whole
	}
	return d.Find(ifg.Key{Kind: ifg.KindACLEntry, Name: filter + " " + line})
}
