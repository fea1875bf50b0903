package diff

// This file tells an edited or a moved line from one that was removed.

import (
	"slices"
	"strings"

	"bfcov/ifg"
)

// replaced returns the removed lines that are only the old version of an added one, and are judged
// with it. A line that was commented out or deactivated has no new version.
func (j *judge) replaced() map[int]bool {
	replaced, taken := map[int]bool{}, map[int]bool{}
	byText := map[string][]int{}
	for _, h := range j.Hunks {
		for i, text := range h.Added {
			if j.inEffect(h.NewStart + i) {
				byText[essence(text)] = append(byText[essence(text)], h.NewStart+i)
			} else {
				taken[h.NewStart+i] = true
			}
		}
	}
	// A line that has moved is found by its text, and one that was edited near where it stood.
	for _, h := range j.Hunks {
		for i, text := range h.Removed {
			twins := byText[essence(text)]
			if len(twins) > 0 && j.old.line(h.OldStart+i).Owner == j.now.line(twins[0]).Owner {
				replaced[h.OldStart+i], taken[twins[0]], byText[essence(text)] = true, true, twins[1:]
			}
		}
	}
	const reach = 50
	for _, h := range j.Hunks {
		next, end := h.NewStart, h.NewStart+len(h.Added)
		for was := h.OldStart; was < h.OldStart+len(h.Removed); was++ {
			for is := max(h.NewStart, next-reach); is < min(end, next+reach) && !replaced[was]; is++ {
				if !taken[is] && j.isEdit(was, is) {
					replaced[was], taken[is], next = true, true, is+1
				}
			}
		}
	}
	return replaced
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
	if numbered := strings.Trim(old[0], "0123456789") == ""; numbered && old[0] == now[0] {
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
		return slices.Equal(strings.Fields(old), strings.Fields(now)) && (!strings.Contains(old, `"`) || strings.TrimSpace(old) == strings.TrimSpace(now))
	})
}
