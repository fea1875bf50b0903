package explain

import (
	"strings"

	"bfcov/ifg"
	"bfcov/internal/report"
)

// A digraph has arrows in the direction that information flows.
type digraph struct {
	page
	nodes int
}

func (g *digraph) node(m report.Mention) int {
	label := strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;").Replace(located(m))
	shape := "ellipse"
	if m.File != "" {
		shape = "box"
	}
	g.nodes++
	g.line(`  n%d [label="%s", shape=%s];`, g.nodes, label, shape)
	return g.nodes
}

func (g *digraph) edge(from, to int, optional bool) {
	style := ""
	if optional {
		style = " [style=dashed]"
	}
	g.line("  n%d -> n%d%s;", from, to, style)
}

func (g *digraph) finish() string { return "digraph bfcov {\n" + g.String() + "}\n" }

// DOT draws the chain.
func (x *Line) DOT() string {
	var g digraph
	previous := g.node(report.Mention{Text: x.Text + " is " + x.Label, File: x.File, Line: x.Line})
	optional := false
	for _, step := range x.Chain {
		this := g.node(step.Mention)
		g.edge(previous, this, optional)
		for _, with := range step.With {
			g.edge(g.node(with), this, false)
		}
		previous, optional = this, step.Optional
	}
	return g.finish()
}

// DOT draws each fact once.
func (trees Trees) DOT() string {
	var g digraph
	drawn := map[ifg.Fact]int{}
	var draw func(Tree) int
	draw = func(tree Tree) int {
		this := drawn[tree.fact]
		if this == 0 || tree.fact == nil {
			this = g.node(tree.Mention)
			drawn[tree.fact] = this
		}
		for _, part := range tree.Parts {
			g.edge(draw(part), this, tree.AnyOf)
		}
		return this
	}
	for _, tree := range trees {
		draw(tree)
	}
	return g.finish()
}
