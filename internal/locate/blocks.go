package locate

// This file nests a file's lines, so that a part can be taken out or put back and leave valid syntax.

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"bfcov/ifg"
)

// A Block is a statement and those under it. Comments and blank lines are in none.
type Block struct {
	// The statement runs from First to Head, and the block to Last. Closed is set if that line only ends it.
	First, Head, Last int
	Closed            bool
	Children          []*Block
	// Owner is the statement's element, and List the named list or policy that this is part of. Either may be zero.
	Owner, List ifg.Key
	// Names holds the lists and policies that the statement names.
	Names []ifg.Key
}

// Blocks returns the blocks at the top of a file of any format.
func Blocks(source Source) []*Block {
	c := classifiedOrPlain(source)
	n := &nester{doc: c.doc, open: []*Block{{}}, parents: map[int]int{}}
	n.noteParents(c.doc.statements, 0)
	opensBrace := func(line string) bool { return strings.HasSuffix(strings.TrimSpace(line), "{") }
	braced := slices.ContainsFunc(c.doc.statements, func(s *statement) bool { return s.opener }) ||
		path.Ext(source.Path) == ".json" ||
		!Supports(source.Format) && slices.ContainsFunc(source.Lines, opensBrace)
	for line := 1; line <= len(source.Lines); line++ {
		switch {
		case n.isFiller(line):
		case braced:
			line = n.count(line, braceDepth)
		default:
			line = n.indent(line)
		}
	}
	c.describeBlocks(n.all)
	return n.open[0].Children
}

// A nester makes blocks of lines, in order.
type nester struct {
	doc *document
	// open holds the blocks that the next line may be in, the file itself first.
	open, all []*Block
	// parents maps the line of an indented statement to that of the one around it.
	parents map[int]int
}

func (n *nester) noteParents(statements []*statement, parent int) {
	for _, s := range statements {
		if len(s.lines) > 0 {
			n.parents[s.lines[0]] = parent
			n.noteParents(s.children, s.lines[0])
		}
	}
}

func (n *nester) text(line int) string { return n.doc.lines[line-1] }

func (n *nester) isFiller(line int) bool {
	reason := n.doc.reasons[line-1]
	return reason == Blank || reason == Comment && !NamesFormat(n.text(line))
}

func (n *nester) add(first, head int) {
	b := &Block{First: first, Head: head}
	parent := n.open[len(n.open)-1]
	parent.Children = append(parent.Children, b)
	n.all = append(n.all, b)
	n.open = append(n.open, b)
	n.extend(head)
}

func (n *nester) extend(line int) {
	for _, b := range n.open {
		b.Last = line
	}
}

// close ends the open block at an index with a line.
func (n *nester) close(index, line int) {
	n.open = n.open[:index+1]
	n.open[index].Closed = true
	n.extend(line)
	n.open = n.open[:index]
}

// count places a line by how many blocks it opens or closes. It returns the last line that it took.
func (n *nester) count(line int, depth func(text string) int) int {
	head := n.quoteEnd(line)
	change := depth(strings.Join(n.doc.lines[line-1:head], " "))
	if change < 0 && len(n.open) > 1 {
		n.close(max(1, len(n.open)+change), head)
		return head
	}
	n.add(line, head)
	if change <= 0 || len(n.open) > maxDepth {
		n.open = n.open[:len(n.open)-1]
	}
	return head
}

var quotedOrComment = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|/\*.*?\*/|(?:^|\s)#.*`)

func braceDepth(text string) int {
	text = quotedOrComment.ReplaceAllString(text, "")
	opened := strings.Count(text, "{") + strings.Count(text, "[")
	return opened - strings.Count(text, "}") - strings.Count(text, "]")
}

func branchDepth(text string) (change int) {
	for word := range strings.FieldsSeq(text) {
		switch word {
		case "if":
			change++
		case "endif":
			change--
		}
	}
	return change
}

// quoteEnd returns the line on which a string ends that a line leaves open, or else that line.
func (n *nester) quoteEnd(line int) int {
	const longest = 200
	quotes := 0
	for end := line; end <= min(len(n.doc.lines), line+longest); end++ {
		quotes += strings.Count(n.text(end), `"`) - strings.Count(n.text(end), `\"`)
		if quotes%2 == 0 {
			return end
		}
	}
	return line
}

// indent places a line of an indented syntax. It returns the last line that it took.
func (n *nester) indent(line int) int {
	words := strings.Fields(n.text(line))
	if index := n.closedBy(line, words); index > 0 {
		n.close(index, line)
		return line
	}
	isParent := func(b *Block) bool { return b.First == n.parents[line] }
	n.open = n.open[:max(0, slices.IndexFunc(n.open, isParent))+1]
	head := line
	switch words[0] {
	case "banner":
		head = BannerEnd(n.doc.lines, line-1) + 1
	case "set":
		head = n.quoteEnd(line)
	}
	n.add(line, head)
	if words[0] == "route-policy" && len(n.open) == 2 {
		return n.policy(line)
	}
	return head
}

// policy places the body of an IOS-XR policy, and returns its last line.
func (n *nester) policy(line int) int {
	for line++; line <= len(n.doc.lines); line++ {
		if strings.TrimSpace(n.text(line)) == "end-policy" {
			n.close(1, line)
			break
		}
		if !n.isFiller(line) {
			line = n.count(line, branchDepth)
		}
	}
	return line
}

// closedBy returns the index of the open block that a line ends, or 0.
func (n *nester) closedBy(line int, words []string) int {
	if len(words) > 1 || !isCloser(words[0]) && words[0] != "next" {
		return 0
	}
	margin := func(line int) int { return len(n.text(line)) - len(strings.TrimLeft(n.text(line), " \t")) }
	found := 0
	for i := len(n.open) - 1; i > 0 && found == 0; i-- {
		b := n.open[i]
		opener := strings.Fields(n.text(b.First))[0]
		mayBeEmpty := opener == "edit" || opener == "config" || opener == "address-family" || xrBlocks[opener] != ""
		endsTheFile := words[0] == "end" && opener != "config"
		if margin(b.First) <= margin(line) && (len(b.Children) > 0 || mayBeEmpty) && !endsTheFile {
			found = i
		}
	}
	return found
}

func listKey(it *Item) ifg.Key { return ifg.Key{Kind: it.Kind, Name: it.List} }

func (c *classifier) describeBlocks(blocks []*Block) {
	references := slices.Clone(c.loose)
	for _, it := range c.items {
		references = append(references, it.references...)
	}
	named := c.named()
	for name, items := range named { // one member stands for its list
		named[name] = slices.CompactFunc(items, func(a, b *Item) bool { return a.Kind == b.Kind })
	}
	names := map[int][]ifg.Key{}
	for _, ref := range references {
		targets, _ := ref.resolve(named)
		for _, target := range targets {
			names[ref.line] = append(names[ref.line], listKey(target))
		}
	}
	for _, b := range blocks {
		b.Names = names[b.First]
		if owner := c.owners[b.First]; owner != nil {
			b.Owner = owner.Key
			if owner.List != "" && owner.Kind != ifg.KindDefaultOriginate {
				b.List = listKey(owner)
			}
		}
	}
}
