package undo

// This file tells which old statement each new one takes the place of.

import (
	"fmt"
	"slices"
	"sort"
	"strings"

	"bfcov/ifg"
)

// A likeness is equal for statements that are alike in some way, and empty where it says nothing.
type likeness func(*node) string

// likenesses go from the closest to the loosest. Each is tried on what those before it have left.
var likenesses = []likeness{
	(*node).whole,
	func(n *node) string { return n.text },
	ofLeaf(withoutSequence),
	withoutAction,
	ofLeaf(upToNumber),
	ofLeaf(func(n *node) string { return strings.Join(n.words[:max(0, len(n.words)-1)], " ") }),
	ofOwned(func(n *node) string { return fmt.Sprint(n.Owner, stem(n)) }),
	func(n *node) string { return n.inside },
	ofOwned(func(n *node) string { return fmt.Sprint(n.Owner) }),
	ofLeafOrProcess(stem),
	ofLeaf(ofOwned(func(n *node) string { return fmt.Sprint(n.Owner.Kind, n.List) })),
	ofLeaf(func(n *node) string { return strings.Join(n.words[:min(2, len(n.words))], " ") }),
}

func only(where func(*node) bool, like likeness) likeness {
	return func(n *node) string {
		if where(n) {
			return like(n)
		}
		return ""
	}
}

func ofLeaf(like likeness) likeness {
	return only(func(n *node) bool { return n.children == nil }, like)
}

func ofOwned(like likeness) likeness {
	return only(func(n *node) bool { return n.Owner.Kind != "" }, like)
}

func ofLeafOrProcess(like likeness) likeness {
	processes := []ifg.Kind{"", ifg.KindBGPProcess, ifg.KindIGPProcess}
	return only(func(n *node) bool { return n.children == nil || slices.Contains(processes, n.Owner.Kind) }, like)
}

func isNumber(word string) bool { return strings.Trim(word, "0123456789") == "" }

func withoutSequence(n *node) string {
	var kept []string
	for i, word := range n.words {
		isSequence := isNumber(word) && (i == 0 || n.words[i-1] == "seq")
		if !isSequence {
			kept = append(kept, word)
		}
	}
	return strings.Join(kept, " ")
}

func withoutAction(n *node) string {
	actions := []string{"no", "inactive:", "permit", "deny", "accept", "reject", "discard"}
	isAction := func(word string) bool { return slices.Contains(actions, strings.TrimSuffix(word, ";")) }
	return strings.Join(slices.DeleteFunc(slices.Clone(n.words), isAction), " ")
}

func upToNumber(n *node) string {
	return strings.Join(n.words[:slices.IndexFunc(n.words, isNumber)+1], " ")
}

// stem is a statement without its values.
func stem(n *node) string {
	isValue := func(word string) bool { return strings.ContainsAny(word, "0123456789") }
	return strings.Join(slices.DeleteFunc(slices.Clone(n.words), isValue), " ")
}

// A pair is a statement before and after. One that is new or gone has only one side.
type pair struct{ old, now *node }

// align pairs siblings, and keeps the order of both sides.
func align(old, now []*node, ways []likeness) (pairs []pair) {
	if len(ways) == 0 || len(old) == 0 || len(now) == 0 {
		for _, n := range old {
			pairs = append(pairs, pair{old: n})
		}
		for _, n := range now {
			pairs = append(pairs, pair{now: n})
		}
		return pairs
	}
	var next match
	for _, m := range common(keysOf(old, ways[0]), keysOf(now, ways[0])) {
		pairs = append(pairs, align(old[next.old:m.old], now[next.now:m.now], ways[1:])...)
		pairs = append(pairs, pair{old[m.old], now[m.now]})
		next = match{m.old + 1, m.now + 1}
	}
	return append(pairs, align(old[next.old:], now[next.now:], ways[1:])...)
}

func keysOf(nodes []*node, like likeness) []string {
	keys := make([]string, len(nodes))
	for i, n := range nodes {
		keys[i] = like(n)
	}
	return keys
}

// A match is two indexes.
type match struct{ old, now int }

// common finds equal keys in the same order. Between the common ends, the k-th of a key can only
// meet the k-th on the other side, which keeps the cost near linear however much has changed.
func common(old, now []string) []match {
	same := func(i, j int) bool { return old[i] != "" && old[i] == now[j] }
	var front, back, middle []match
	start, oldEnd, nowEnd := 0, len(old), len(now)
	for ; start < min(oldEnd, nowEnd) && same(start, start); start++ {
		front = append(front, match{start, start})
	}
	for start < min(oldEnd, nowEnd) && same(oldEnd-1, nowEnd-1) {
		oldEnd--
		nowEnd--
		back = append(back, match{oldEnd, nowEnd})
	}
	slices.Reverse(back)
	places := map[string][]int{}
	for i := start; i < oldEnd; i++ {
		places[old[i]] = append(places[old[i]], i)
	}
	for j := start; j < nowEnd; j++ {
		if left := places[now[j]]; len(left) > 0 && now[j] != "" {
			middle = append(middle, match{left[0], j})
			places[now[j]] = left[1:]
		}
	}
	return slices.Concat(front, longestRising(middle), back)
}

// longestRising returns the most matches whose old indexes rise.
func longestRising(matches []match) []match {
	var ends []int // ends[k] is the last match of the best run of k+1
	before := make([]int, len(matches))
	for i, m := range matches {
		k := sort.Search(len(ends), func(k int) bool { return matches[ends[k]].old > m.old })
		if k > 0 {
			before[i] = ends[k-1]
		}
		if k == len(ends) {
			ends = append(ends, i)
		}
		ends[k] = i
	}
	run := make([]match, len(ends))
	for k := len(ends) - 1; k >= 0; k-- {
		run[k] = matches[ends[k]]
		if k > 0 {
			ends[k-1] = before[ends[k]]
		}
	}
	return run
}
