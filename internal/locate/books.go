package locate

// This file keeps apart the addresses of one name in a Junos firewall's address books.

import (
	"slices"
	"strings"

	"bfcov/ifg"
)

const globalBook = "global"

func ownAddress(c *classifier, s *scope) {
	book := s.fill("$book")
	if book == globalBook {
		object("address")(c, s)
		return
	}
	define(ifg.KindObject, "address $list (book $book)")(c, s)
	s.owners[0].book = book
}

// bookFor returns the zone or the book in which the name after a keyword is looked for first, or "".
func bookFor(keyword string, s *scope) string {
	switch keyword {
	case "source-address":
		return s.fill("$from")
	case "destination-address":
		return s.fill("$to")
	case "address", "address-set":
		return s.fill("$book")
	}
	return ""
}

// settleBooks has the references from a zone go to the book that is attached to it.
func (c *classifier) settleBooks() {
	attached := map[string]string{}
	for _, s := range c.doc.statements {
		if len(s.words) == 6 && strings.HasPrefix(s.text(), "security address-book ") && s.words[3] == "attach" {
			attached[s.words[5]] = s.words[2]
		}
	}
	for _, it := range c.items {
		for i, ref := range it.references {
			if book := attached[ref.book]; book != "" && it.book == "" {
				it.references[i].book = book
			}
		}
	}
}

// inBook keeps the targets that are in a book, or else those that are for the whole device.
func inBook(book string, targets []*Item) []*Item {
	if !slices.ContainsFunc(targets, func(it *Item) bool { return it.book != "" }) {
		return targets
	}
	for _, wanted := range []string{book, ""} {
		found := slices.DeleteFunc(slices.Clone(targets), func(it *Item) bool { return it.book != wanted })
		if len(found) > 0 {
			return found
		}
	}
	return targets
}
