package walker

import (
	"fmt"
	"slices"
	"strings"

	"bfcov/ifg"
)

// A branch is an if or elseif of an IOS-XR policy in the model, with the clauses of the text that
// count when it is taken, when it is not, and when the policy goes on after it.
type branch struct {
	guard                  string
	then, otherwise, after []*ifg.Element
}

// branches holds a policy's conditions in the order of the text.
type branches []*branch

func (b *branches) add(guard string) *branch {
	*b = append(*b, &branch{guard: guard})
	return (*b)[len(*b)-1]
}

// align pairs the conditions with those of the text, and returns what counts whenever the policy
// runs. Batfish drops a condition that it finds constant, so the text may have more; the sets that
// each names tell which are left. The branches of a dropped one count with the policy.
func (b branches) align(device *ifg.Device, policy string) []*ifg.Element {
	clause := func(keyword string, number int) []*ifg.Element {
		return device.Elements[ifg.Key{Kind: ifg.KindClause, Name: fmt.Sprintf("%s %s %d", policy, keyword, number)}]
	}
	count := 0
	for clause("if", count+1) != nil {
		count++
	}
	entered := slices.Clone(device.Find(ifg.Key{Kind: ifg.KindClause, Name: policy}))
	rest := b
	for number := 1; number <= count; number++ {
		written := branch{then: clause("if", number), otherwise: clause("else", number), after: clause("after", number)}
		if len(rest) > 0 && (len(rest) > count-number || rest[0].names(written.then[0])) {
			written.guard = rest[0].guard
			written.otherwise = slices.Concat(written.otherwise, negatedSets(rest[0].guard, written.then[0]))
			*rest[0], rest = written, rest[1:]
		} else {
			entered = slices.Concat(entered, written.then, written.otherwise, written.after)
		}
	}
	return entered
}

// names reports whether a condition of the model names the same sets as a clause of the text.
func (b *branch) names(clause *ifg.Element) bool {
	named := slices.ContainsFunc(clause.Uses, func(e *ifg.Element) bool { return isSet(e) && strings.Contains(b.guard, e.Name+`"`) })
	return named || !strings.Contains(b.guard, `"name"`) && !slices.ContainsFunc(clause.Uses, isSet)
}

// negatedSets returns the sets of a negated condition: a route gets past it by being in them.
func negatedSets(guard string, clause *ifg.Element) []*ifg.Element {
	if !strings.Contains(guard, `.Not"`) {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(clause.Uses), func(e *ifg.Element) bool { return !isSet(e) || !strings.Contains(guard, e.Name+`"`) })
}

func isSet(e *ifg.Element) bool { return e.Kind != ifg.KindClause }
