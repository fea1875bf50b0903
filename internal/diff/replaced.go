package diff

// This file tells an edited or a moved line from one that was removed.

import (
	"slices"
	"strings"

	"bfcov/ifg"
)

// A pairing matches removed lines with the added ones that are their new versions.
type pairing struct {
	// replaced holds the removed lines that have a match, and free the added ones that can still be one.
	replaced, free map[int]bool
}

func (p pairing) match(was, is int) {
	p.replaced[was] = true
	delete(p.free, is)
}

// replaced returns the removed lines that are only the old version of an added one, and are judged
// with it. A line that was commented out or deactivated has no new version.
func (j *judge) replaced() map[int]bool {
	p := pairing{replaced: map[int]bool{}, free: map[int]bool{}}
	byText := map[string][]int{}
	for _, h := range j.Hunks {
		for is, text := range h.added() {
			if j.inEffect(is) {
				p.free[is] = true
				byText[essence(text)] = append(byText[essence(text)], is)
			}
		}
	}
	for _, h := range j.Hunks {
		j.matchMoved(p, h, byText)
	}
	for _, h := range j.Hunks {
		j.matchEdited(p, h)
	}
	return p.replaced
}

// matchMoved finds a line that has moved by its text.
func (j *judge) matchMoved(p pairing, h Hunk, byText map[string][]int) {
	for was, text := range h.removed() {
		key := essence(text)
		twins := byText[key]
		if len(twins) > 0 && j.old.line(was).Owner == j.now.line(twins[0]).Owner {
			p.match(was, twins[0])
			byText[key] = twins[1:]
		}
	}
}

// matchEdited finds a line that was edited near where it stood.
func (j *judge) matchEdited(p pairing, h Hunk) {
	const reach = 50
	next := h.NewStart
	for was := range h.removed() {
		from := max(h.NewStart, next-reach)
		end := min(h.NewStart+len(h.Added), next+reach)
		for is := from; is < end && !p.replaced[was]; is++ {
			if p.free[is] && j.isEdit(was, is) {
				p.match(was, is)
				next = is + 1
			}
		}
	}
}

// isEdit holds for two lines of one element. With no baseline to judge the old one, it also holds
// for similar lines of an element that is gone and one that is new, since an ACL entry or a static
// route is named by its text.
func (j *judge) isEdit(was, is int) bool {
	old, now := j.old.line(was).Owner, j.now.line(is).Owner
	var none ifg.Key
	switch {
	case isBlankOrComment(j.old.text[was]):
		return false
	case old != none && old == now:
		return true
	case j.old.labels[was] != "":
		return old == none && j.sameElement(was, is)
	case old != none && (old.Kind != now.Kind || j.now.elements[old] || j.old.elements[now]):
		return false
	}
	return resemble(strings.Fields(j.old.text[was]), strings.Fields(j.now.text[is]))
}

// sameElement goes by the two reports, where the text alone does not tell.
func (j *judge) sameElement(was, is int) bool {
	return j.now.labels[is] != "" && elementKey(j.old.element(was)) == elementKey(j.now.element(is))
}

// resemble holds for lines with one sequence number, or with half their words in common.
func resemble(old, now []string) bool {
	if len(now) == 0 {
		return false
	}
	hasNumber := strings.Trim(old[0], "0123456789") == ""
	if hasNumber && old[0] == now[0] {
		return true
	}
	words := set(now)
	shared := len(slices.DeleteFunc(slices.Clone(old), func(word string) bool { return !words[word] }))
	return 2*shared >= max(len(old), len(now))
}

// moved reports whether a line with the same text belongs to another list, element or VRF, and not
// merely to one with a new name.
func (j *judge) moved(was, is int) bool {
	old, now := j.old.line(was), j.now.line(is)
	if old.Owner.Kind != now.Owner.Kind || old.Owner.VRF != now.Owner.VRF {
		return true
	}
	renamed := !j.now.lists[listOf(old)] && !j.old.lists[listOf(now)]
	return old.List != now.List && !renamed
}

// respaced holds for a hunk that changes nothing but the space between words.
func (h Hunk) respaced() bool {
	return slices.EqualFunc(h.Removed, h.Added, func(old, now string) bool {
		if strings.Contains(old, `"`) { // space within quotes counts
			return strings.TrimSpace(old) == strings.TrimSpace(now)
		}
		return slices.Equal(strings.Fields(old), strings.Fields(now))
	})
}
