package undo

// This file makes changes of groups, and keeps a list that is new or gone with the lines that name it.

import (
	"slices"

	"bfcov/ifg"
)

// A list is one that only one version has. Policies, ACLs and peer groups are lists too.
type list struct {
	isNew bool
	// isNamed is set if any line of the new version names it.
	isNamed bool
	// parts are the groups that write or remove it, and users those that name it.
	parts, users []*group
}

// links tells how groups depend on lists.
type links struct{ partOf, uses map[*group][]*list }

func (c *comparison) link(groups []*group) links {
	l := links{partOf: map[*group][]*list{}, uses: map[*group][]*list{}}
	lists := map[ifg.Key]*list{}
	listed := func(key ifg.Key) *list {
		if lists[key] == nil {
			lists[key] = &list{isNew: !c.old.has(key), isNamed: c.now.named[key]}
		}
		return lists[key]
	}
	for _, g := range groups {
		written, named := c.listsOf(g)
		for _, key := range written {
			listed(key).parts = append(listed(key).parts, g)
			l.partOf[g] = append(l.partOf[g], listed(key))
		}
		for _, key := range named {
			listed(key).users = append(listed(key).users, g)
			l.uses[g] = append(l.uses[g], listed(key))
		}
	}
	return l
}

// listsOf returns the lists, new or gone, that a group has lines of, and the others that it names.
func (c *comparison) listsOf(g *group) (written, named []ifg.Key) {
	var own, names []ifg.Key
	for _, e := range g.edits {
		for _, b := range e.blocks() {
			own = append(own, b.List)
			names = append(names, b.Names...)
		}
	}
	seen := map[ifg.Key]bool{}
	unwanted := func(key ifg.Key) bool {
		repeated := seen[key]
		seen[key] = true
		return repeated || !c.isNewOrGone(key)
	}
	written = slices.DeleteFunc(own, unwanted)
	return written, slices.DeleteFunc(names, unwanted)
}

func (c *comparison) changes() (changes []*Change) {
	groups := c.groups()
	l := c.link(groups)
	taken := map[*group]bool{}
	take := func(g *group) {
		change := &Change{in: c, lead: g.edits[0]}
		for _, member := range l.with(g) {
			change.edits = append(change.edits, member.edits...)
			l.account(member, taken)
		}
		changes = append(changes, change)
	}
	for _, g := range groups {
		if l.standsAlone(g) {
			take(g)
		}
	}
	// What is left is of lists that nothing names, or that only name each other. Users go first.
	for _, mayBeNamed := range []bool{false, true} {
		for _, g := range groups {
			isNamed := slices.ContainsFunc(l.partOf[g], func(of *list) bool { return of.users != nil })
			if !taken[g] && isNamed == mayBeNamed {
				take(g)
			}
		}
	}
	slices.SortFunc(changes, func(a, b *Change) int { return byIndex(a.lead, b.lead) })
	return changes
}

// standsAlone holds for a group of no such list, and for one of several clauses or entries of a new list that
// is in use. A test that notices that the list is bound need not notice each of those.
func (l links) standsAlone(g *group) bool {
	isOneOfSeveral := func(of *list) bool { return of.isNew && of.isNamed && len(of.parts) > 1 }
	return l.partOf[g] == nil || slices.ContainsFunc(l.partOf[g], isOneOfSeveral)
}

// with returns a group and those that must be undone with it: a list that is gone comes back with any line
// that names it, and a new one goes with the last.
func (l links) with(g *group) []*group {
	members := []*group{g}
	has := map[*group]bool{g: true}
	add := func(of *list) {
		for _, part := range of.parts {
			if !has[part] {
				has[part] = true
				members = append(members, part)
			}
		}
	}
	if !l.standsAlone(g) {
		for _, of := range l.partOf[g] {
			add(of)
		}
	}
	undoneUsers := map[*list]int{}
	for i := 0; i < len(members); i++ {
		for _, used := range l.uses[members[i]] {
			undoneUsers[used]++
			if !used.isNew || undoneUsers[used] == len(used.users) {
				add(used)
			}
		}
	}
	return members
}

// account notes that a change answers for a group, and so for the lists that it shares with others.
func (l links) account(g *group, taken map[*group]bool) {
	if taken[g] {
		return
	}
	taken[g] = true
	for _, used := range l.uses[g] {
		removes := func(e *edit) bool { return e.old != nil }
		if len(used.parts) == 1 && !slices.ContainsFunc(used.parts[0].edits, removes) {
			l.account(used.parts[0], taken)
		}
	}
}
