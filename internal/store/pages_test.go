package store

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"bfcov/internal/scenario"
)

// The pages of these tests have room for a header, one element and 32 bytes more.
const (
	smallPage = 64
	filePages = 6
)

func uint32s(values ...uint32) (data []byte) {
	for _, value := range values {
		data = order.AppendUint32(data, value)
	}
	return data
}

func uint64s(values ...uint64) (data []byte) {
	for _, value := range values {
		data = order.AppendUint64(data, value)
	}
	return data
}

func pageOf(id uint64, kind, count uint16, overflow uint32, body ...[]byte) page {
	header := order.AppendUint16(order.AppendUint16(uint64s(id), kind), count)
	return slices.Concat(header, uint32s(overflow), slices.Concat(body...))
}

// walkOf lays out pages in a file, from page 2 on.
func walkOf(t *testing.T, pages []page) pageWalk {
	t.Helper()
	data := make([]byte, filePages*smallPage)
	for i, p := range pages {
		copy(data[(2+i)*smallPage:], p)
	}
	file, err := os.Open(filepath.Join(folderWith(t, data), fileName))
	scenario.Must(t, err)
	t.Cleanup(func() { scenario.Must(t, file.Close()) })
	return pageWalk{file: file, size: smallPage, seen: make([]bool, filePages)}
}

type pageCase struct {
	pages []page
	// want is a part of the error, or "" if the pages are sound.
	want string
}

func checkWalks(t *testing.T, walk func(pageWalk, uint64) error, cases map[string]pageCase) {
	t.Helper()
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			err := walk(walkOf(t, c.pages), 2)
			if c.want == "" {
				scenario.Must(t, err)
				return
			}
			failsWith(t, err, c.want)
		})
	}
}

func TestATreeStaysWithinItsPages(t *testing.T) {
	const outside, badPage = "lies outside its page", "out of range or used twice"
	leaf := func(overflow, flags, keySize, valueSize uint32, value ...[]byte) page {
		return pageOf(2, leafPage, 1, overflow, uint32s(flags, 16, keySize, valueSize), slices.Concat(value...))
	}
	branch := func(keySize uint32, child uint64) page {
		return pageOf(2, branchPage, 1, 0, uint32s(16, keySize), uint64s(child))
	}
	empty := pageOf(3, leafPage, 0, 0)
	inline := uint64s(0, 0)
	checkWalks(t, pageWalk.tree, map[string]pageCase{
		"a value up to the end":      {[]page{leaf(0, 0, 2, 30)}, ""},
		"a value past the end":       {[]page{leaf(0, 0, 2, 31)}, outside},
		"a value that overflows":     {[]page{leaf(3, 0, 2, 30+3*smallPage)}, ""},
		"a value past its overflow":  {[]page{leaf(1, 0, 2, 31+smallPage)}, outside},
		"an overflow past the file":  {[]page{leaf(4, 0, 2, 30)}, "page 6 is " + badPage},
		"unknown flags":              {[]page{leaf(0, 2, 2, 30)}, outside},
		"elements up to the end":     {[]page{pageOf(2, leafPage, 3, 0)}, ""},
		"elements past the end":      {[]page{pageOf(2, leafPage, 4, 0)}, outside},
		"a page with another's ID":   {[]page{empty}, "page 2 calls itself 3"},
		"a page of another kind":     {[]page{pageOf(2, freelistPage, 1, 0)}, "page 2 is of the wrong kind"},
		"an empty branch":            {[]page{pageOf(2, branchPage, 0, 0)}, "page 2 is of the wrong kind"},
		"a key up to the end":        {[]page{branch(32, 3), empty}, ""},
		"a key past the end":         {[]page{branch(33, 3), empty}, outside},
		"a branch to itself":         {[]page{branch(1, 2)}, "page 2 is " + badPage},
		"a branch to a meta page":    {[]page{branch(1, 1)}, "page 1 is " + badPage},
		"a bucket with a root":       {[]page{leaf(0, bucketEntry, 0, 16, uint64s(3)), empty}, ""},
		"a bucket with a bad root":   {[]page{leaf(0, bucketEntry, 0, 16, uint64s(6))}, "page 6 is " + badPage},
		"a bucket cut short":         {[]page{leaf(0, bucketEntry, 0, 15, uint64s(3)), empty}, outside},
		"a bucket with its own page": {[]page{leaf(0, bucketEntry, 0, 32, inline, empty)}, ""},
		"its own page cut short":     {[]page{leaf(0, bucketEntry, 0, 17, inline, empty)}, outside},
		"a fault in the overflow": {
			[]page{leaf(1, bucketEntry, 32, 16), uint64s(9)}, "page 9 is " + badPage,
		},
		"a fault in a later element": {
			[]page{pageOf(2, leafPage, 2, 0, uint32s(0, 0, 0, 0), uint32s(0, 0, 0, 33))}, outside,
		},
	})
}

func TestTheListOfFreePagesStaysWithinTheFile(t *testing.T) {
	const notOne = "its list of free pages is not one"
	list := func(count uint16, ids ...uint64) []page {
		return []page{pageOf(2, freelistPage, count, 0, uint64s(ids...))}
	}
	checkWalks(t, pageWalk.freelist, map[string]pageCase{
		"some pages":               {list(3, 3, 4, 5), ""},
		"a page twice":             {list(3, 3, 4, 3), "page 3 is out of range or used twice"},
		"a full page":              {list(6, 3, 4, 5, 6), "page 6 is out of range"},
		"more than the page has":   {list(7, 3, 4, 5), notOne},
		"a long list":              {list(0xffff, 3, 3, 4, 5), ""},
		"a long list that lies":    {list(0xffff, 6, 3, 4, 5), notOne},
		"a page of another kind":   {[]page{pageOf(2, leafPage, 0, 0)}, notOne},
		"a page with the wrong ID": {[]page{pageOf(3, freelistPage, 0, 0)}, "calls itself"},
	})
}
