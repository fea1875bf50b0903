package undo

// This file joins the edits that only make sense together.

import (
	"fmt"
	"slices"

	"bfcov/ifg"
)

// A group is edits that are never undone apart.
type group struct{ edits []*edit }

// A joiner is a union-find of edits.
type joiner struct {
	leader map[*edit]*edit
	// first holds the first edit that had each reason to be joined.
	first map[any]*edit
}

func (j *joiner) find(e *edit) *edit {
	if j.leader[e] == nil {
		return e
	}
	j.leader[e] = j.find(j.leader[e])
	return j.leader[e]
}

func (j *joiner) join(a, b *edit) {
	a, b = j.find(a), j.find(b)
	if a != b {
		j.leader[b] = a
	}
}

// share joins an edit with the others that have a reason.
func (j *joiner) share(e *edit, reason any) {
	if j.first[reason] == nil {
		j.first[reason] = e
	}
	j.join(j.first[reason], e)
}

// hasEntries holds for the elements whose lines have nothing to do with each other.
func hasEntries(key ifg.Key) bool {
	lists := []ifg.Kind{ifg.KindPrefixList, ifg.KindCommunityList, ifg.KindASPathList, ifg.KindObject, ifg.KindGroup}
	return slices.Contains(lists, key.Kind)
}

// isNewOrGone is about an element or a list.
func (c *comparison) isNewOrGone(key ifg.Key) bool { return !c.old.has(key) || !c.now.has(key) }

func (c *comparison) groups() (groups []*group) {
	j := &joiner{leader: map[*edit]*edit{}, first: map[any]*edit{}}
	type adjacent struct {
		owner ifg.Key
		run   int
	}
	for _, e := range c.edits {
		for _, owner := range e.owners() {
			if c.isNewOrGone(owner) {
				j.share(e, owner)
			} else if !hasEntries(owner) {
				j.share(e, adjacent{owner, e.run})
			}
		}
	}
	c.joinMoves(j)
	c.joinRenames(j)
	byLeader := map[*edit]*group{}
	for _, e := range c.edits {
		leader := j.find(e)
		if byLeader[leader] == nil {
			byLeader[leader] = &group{}
			groups = append(groups, byLeader[leader])
		}
		byLeader[leader].edits = append(byLeader[leader].edits, e)
	}
	return groups
}

// joinMoves joins a statement that went with one that came elsewhere in its block, in its place.
func (c *comparison) joinMoves(j *joiner) {
	type move struct {
		parent *node
		what   string
	}
	moveOf := func(e *edit, n *node) move {
		if n.Owner.Kind != "" && n.children == nil && !hasEntries(n.Owner) && !c.isNewOrGone(n.Owner) {
			return move{e.parent, fmt.Sprint(n.Owner, stem(n))}
		}
		return move{e.parent, withoutSequence(n) + n.inside}
	}
	went := map[move][]*edit{}
	for _, e := range c.edits {
		if e.now == nil {
			key := moveOf(e, e.old)
			went[key] = append(went[key], e)
		}
	}
	for _, e := range c.edits {
		if e.old != nil {
			continue
		}
		if key := moveOf(e, e.now); len(went[key]) > 0 {
			j.join(went[key][0], e)
			went[key] = went[key][1:]
		}
	}
}

// joinRenames joins all that is about a list whose lines were given to a new one.
func (c *comparison) joinRenames(j *joiner) {
	type rename struct{ list ifg.Key }
	renamed := map[ifg.Key]bool{}
	for _, e := range c.edits {
		if e.old != nil && e.now != nil && !c.now.has(e.old.List) && !c.old.has(e.now.List) {
			renamed[e.old.List], renamed[e.now.List] = true, true
		}
	}
	for _, e := range c.edits {
		for _, b := range e.blocks() {
			for _, list := range append([]ifg.Key{b.List}, b.Names...) {
				if renamed[list] {
					j.share(e, rename{list})
				}
			}
		}
	}
}
