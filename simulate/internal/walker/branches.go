package walker

// This file finds the clauses of a policy that Batfish does not trace, by its conditions.

import (
	"slices"
	"strings"

	"bfcov/ifg"
	"bfcov/internal/locate"
)

// A branch is an if or elseif of a policy in the model, with the clauses of the text that count
// when it is taken, when it is not, and when the policy goes on after it.
type branch struct {
	// sets are the names in its condition. Batfish may have put words in front of them.
	sets    []string
	negated bool

	then, otherwise, after []*ifg.Element
}

// branches holds a policy's conditions in the order of the text.
type branches []*branch

func (b *branches) add(condition expr) *branch {
	added := &branch{}
	added.sets, added.negated = condition.Mentions()
	*b = append(*b, added)
	return added
}

// align pairs the conditions with those of the text, and returns what counts whenever the policy
// runs. Batfish drops a condition that it finds constant, so the text may have more; the sets that
// each names tell which are left. The branches of a dropped one count with the policy.
func (b branches) align(device *ifg.Device, policy string) []*ifg.Element {
	written := writtenBranches(device, policy)
	entered := slices.Clone(device.Find(ifg.Key{Kind: ifg.KindClause, Name: policy}))
	unpaired := b
	for i, text := range written {
		noneWasDropped := len(unpaired) >= len(written)-i
		if len(unpaired) > 0 && (noneWasDropped || unpaired[0].namesSetsOf(text.then[0])) {
			unpaired[0].take(text)
			unpaired = unpaired[1:]
		} else {
			entered = slices.Concat(entered, text.then, text.otherwise, text.after)
		}
	}
	return entered
}

func writtenBranches(device *ifg.Device, policy string) []branch {
	var written []branch
	for {
		then, otherwise, after := locate.BranchKeys(policy, len(written)+1)
		if device.Elements[then] == nil {
			return written
		}
		written = append(written, branch{
			then:      device.Elements[then],
			otherwise: device.Elements[otherwise],
			after:     device.Elements[after],
		})
	}
}

func (b *branch) take(text branch) {
	b.then = text.then
	b.otherwise = text.otherwise
	b.after = text.after
	if b.negated { // a route gets past the condition by being in its sets
		b.otherwise = slices.Concat(b.otherwise, b.setsIn(text.then[0]))
	}
}

// namesSetsOf reports whether the condition names one of a clause's sets, or like it names none.
func (b *branch) namesSetsOf(clause *ifg.Element) bool {
	if len(b.sets) == 0 {
		return !slices.ContainsFunc(clause.Uses, isSet)
	}
	return len(b.setsIn(clause)) > 0
}

// setsIn returns those of a clause's sets that the condition names.
func (b *branch) setsIn(clause *ifg.Element) []*ifg.Element {
	var named []*ifg.Element
	for _, used := range clause.Uses {
		isIt := func(name string) bool { return strings.HasSuffix(name, used.Name) }
		if isSet(used) && slices.ContainsFunc(b.sets, isIt) {
			named = append(named, used)
		}
	}
	return named
}

func isSet(e *ifg.Element) bool { return e.Kind != ifg.KindClause }
