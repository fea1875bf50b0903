package explain

import (
	"bfcov/ifg"
	"bfcov/internal/pipeline"
	"bfcov/internal/report"
)

// A Tree is a fact and what it rests on.
type Tree struct {
	report.Mention
	// AnyOf marks a node that needs only one of its parts.
	AnyOf bool `json:"any_of,omitempty"`
	// Repeated marks a fact whose parts stand earlier in the tree.
	Repeated bool   `json:"repeated,omitempty"`
	Gap      string `json:"gap,omitempty"`
	// Citation is set for a fact that has parts or a gap.
	Citation
	Parts []Tree `json:"parts,omitempty"`

	fact ifg.Fact
}

// Trees explains some tested facts.
type Trees []Tree

// OfFacts unfolds facts down to their elements.
func OfFacts(graph *ifg.Graph, facts []ifg.Fact) Trees {
	u := unfolder{graph: graph, seen: map[ifg.Fact]bool{}, gaps: map[ifg.Fact]string{}}
	for _, gap := range graph.Gaps() {
		u.gaps[gap.Fact] = gap.Reason
	}
	trees := u.trees(facts)
	citeRules(trees, cited{})
	return trees
}

// citeRules goes in the order of reading, which is not that of unfolding.
func citeRules(trees []Tree, rules cited) {
	for i := range trees {
		tree := &trees[i]
		if len(tree.Parts) > 0 || tree.Gap != "" {
			tree.Citation = rules.cite(tree.fact)
		}
		citeRules(tree.Parts, rules)
	}
}

type unfolder struct {
	graph *ifg.Graph
	seen  map[ifg.Fact]bool
	gaps  map[ifg.Fact]string
}

// trees puts the elements first, next to the fact that needs them.
func (u unfolder) trees(facts []ifg.Fact) []Tree {
	var elements, others []Tree
	for _, fact := range facts {
		if _, ok := fact.(*ifg.Element); ok {
			elements = append(elements, u.tree(fact))
		} else {
			others = append(others, u.tree(fact))
		}
	}
	return append(elements, others...)
}

func (u unfolder) tree(fact ifg.Fact) Tree {
	tree := Tree{Mention: pipeline.Mention(fact), Gap: u.gaps[fact], fact: fact}
	all, choices := u.graph.Basis(fact)
	if u.seen[fact] {
		tree.Repeated = len(all)+len(choices) > 0
		return tree
	}
	u.seen[fact] = true
	tree.Parts = u.trees(all)
	for _, alternatives := range choices {
		choice := Tree{Mention: report.Mention{Text: "any one of"}, AnyOf: true}
		for _, alternative := range alternatives {
			if parts := u.trees(alternative); len(parts) == 1 {
				choice.Parts = append(choice.Parts, parts[0])
			} else {
				choice.Parts = append(choice.Parts, Tree{Mention: report.Mention{Text: "all of"}, Parts: parts})
			}
		}
		tree.Parts = append(tree.Parts, choice)
	}
	return tree
}
