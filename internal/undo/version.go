package undo

import (
	"crypto/sha256"
	"strings"

	"bfcov/ifg"
	"bfcov/internal/locate"
)

// A version is one side of a comparison.
type version struct {
	top []*node
	all []*locate.Block
	// lines holds those of each element and each list, and named the lists that some statement names.
	lines map[ifg.Key][]int
	named map[ifg.Key]bool
}

// A node is a block with its words.
type node struct {
	*locate.Block
	children []*node
	words    []string
	// text is the statement whatever its spacing, and inside a digest of all that is under it.
	text, inside string
}

func readVersion(file File, lines []string) *version {
	v := &version{lines: map[ifg.Key][]int{}, named: map[ifg.Key]bool{}}
	v.top = v.nodes(locate.Blocks(locate.Source{Path: file.Path, Format: file.Format, Lines: lines}), lines)
	return v
}

func (v *version) nodes(blocks []*locate.Block, lines []string) (nodes []*node) {
	for _, b := range blocks {
		v.all = append(v.all, b)
		v.lines[b.Owner] = append(v.lines[b.Owner], b.First)
		if b.List != b.Owner {
			v.lines[b.List] = append(v.lines[b.List], b.First)
		}
		for _, list := range b.Names {
			v.named[list] = true
		}
		// A comma only says that another member follows.
		written := strings.TrimRight(strings.Join(lines[b.First-1:b.Head], " "), ", \t")
		n := &node{Block: b, words: strings.Fields(written), children: v.nodes(b.Children, lines)}
		n.text = strings.Join(n.words, " ")
		n.inside = digestOf(n.children)
		nodes = append(nodes, n)
	}
	return nodes
}

func digestOf(nodes []*node) string {
	if len(nodes) == 0 {
		return ""
	}
	hash := sha256.New()
	for _, n := range nodes {
		hash.Write([]byte(n.whole() + "\n"))
	}
	return string(hash.Sum(nil))
}

func (n *node) whole() string { return n.text + "\n" + n.inside }

func (n *node) span() Span { return Span{n.First, n.Last + 1} }

func (n *node) head() Span { return Span{n.First, n.Head + 1} }

// blocks returns the node's block and all under it.
func (n *node) blocks() []*locate.Block {
	all := []*locate.Block{n.Block}
	for _, child := range n.children {
		all = append(all, child.blocks()...)
	}
	return all
}

// has reports whether there is such an element or list. That of no name is always there.
func (v *version) has(key ifg.Key) bool { return key == ifg.Key{} || len(v.lines[key]) > 0 }
