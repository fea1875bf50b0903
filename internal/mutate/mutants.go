package mutate

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"bfcov/collector"
	"bfcov/ifg"
	"bfcov/internal/pipeline"
	"bfcov/internal/scratch"
	"bfcov/internal/secrets"
)

// A Mutant is one change to one element.
type Mutant struct {
	File    string `json:"file"`
	Line    int    `json:"line"`
	Element string `json:"element"`
	// Change is delete, flip, value or prefix.
	Change string `json:"change"`
	// Before and After show the line, with secrets masked. A deletion has no After.
	Before string `json:"before"`
	After  string `json:"after,omitempty"`
	// NoticedBy names what told it from the original. It is empty for a survivor.
	NoticedBy string `json:"noticed_by"`

	element *ifg.Element
	file    *collector.File
	text    string
}

func (m *Mutant) key() string { return fmt.Sprint(m.File, ":", m.Line, " ", m.Element, " ", m.Change) }

func (m *Mutant) apply(files scratch.Files, network *collector.Network) scratch.Files {
	if m.Change == deletion {
		return files.Without(network, func(e *ifg.Element) bool { return e == m.element })
	}
	lines := slices.Clone(m.file.Lines)
	lines[m.Line-1] = m.text
	return files.With(m.file, lines)
}

const deletion = "delete"

// An operator rewrites the first group of its pattern, in elements of some kinds or with none of any.
type operator struct {
	name    string
	kinds   []ifg.Kind
	pattern *regexp.Regexp
	rewrite func(string) string
}

var (
	opposites = map[string]string{
		"permit": "deny", "deny": "permit",
		"accept": "reject", "reject": "accept", "discard": "accept",
		"pass": "drop", "drop": "pass",
	}
	prose = regexp.MustCompile(`\b(description|remark)\b`)
)

var operators = []operator{
	{
		name: "flip",
		kinds: []ifg.Kind{
			ifg.KindClause, ifg.KindACLEntry, ifg.KindPrefixList, ifg.KindCommunityList, ifg.KindASPathList,
		},
		pattern: regexp.MustCompile(`(?:^|\s)(permit|deny|accept|reject|discard|pass|drop)(?:[\s;]|$)`),
		rewrite: func(word string) string { return opposites[word] },
	},
	{
		name: "value",
		pattern: regexp.MustCompile(
			`\b(?:local-preference|metric|med|weight|tag|cost|preference|set community|members)` +
				`[ (\[]+(?:\d+:)?(\d{1,9})\b`),
		rewrite: neighbour,
	},
	{
		name: "prefix",
		kinds: []ifg.Kind{
			ifg.KindClause, ifg.KindACLEntry, ifg.KindPrefixList,
			ifg.KindStaticRoute, ifg.KindNetwork, ifg.KindAggregate,
		},
		pattern: regexp.MustCompile(`(?:^|\s)([1-9]\d{0,2})\.\d+\.\d+\.\d+`),
		rewrite: neighbour,
	},
}

// change returns a line of an element as the operator leaves it, or "" if it does not apply.
func (op operator) change(kind ifg.Kind, text string) string {
	fitsKind := op.kinds == nil || slices.Contains(op.kinds, kind)
	if !fitsKind || prose.MatchString(text) {
		return ""
	}
	at := op.pattern.FindStringSubmatchIndex(text)
	if at == nil {
		return ""
	}
	start, end := at[2], at[3]
	return text[:start] + op.rewrite(text[start:end]) + text[end:]
}

// neighbour flips a number's lowest bit, which keeps it in any range that ends at 2ⁿ-1. It avoids 0.
func neighbour(digits string) string {
	n, _ := strconv.Atoi(digits) // the pattern has made sure
	return strconv.Itoa(max(n^1, 2*(n&1)))
}

// maskedLike hides of a changed line what is hidden of the original, which was masked within its block.
func maskedLike(changed, original, masked string) string {
	if masked == original {
		return changed
	}
	shown, _, _ := strings.Cut(masked, secrets.Mask)
	words := strings.Fields(changed)
	whole := len(strings.Fields(shown+secrets.Mask)) - 1 // the words before the first that is masked
	return strings.Join(append(words[:min(whole, len(words))], secrets.Mask), " ")
}

// mutantsOf makes up to one mutant with each operator for each wanted element that is covered, in random order.
func mutantsOf(coverage *pipeline.Result, wanted func(*ifg.Element) bool, seed uint64) []*Mutant {
	random := rand.New(rand.NewPCG(seed, 0))
	files := map[string]*collector.File{}
	for _, file := range coverage.Network.Files() {
		files[file.Path] = file
	}
	var mutants []*Mutant
	for _, e := range coverage.Considered {
		if coverage.Labels[e] != ifg.Uncovered && wanted(e) {
			file := files[e.File]
			mutants = append(mutants, target{e, file, coverage.Source(file)}.mutants(random)...)
		}
	}
	random.Shuffle(len(mutants), func(i, j int) { mutants[i], mutants[j] = mutants[j], mutants[i] })
	return mutants
}

// A target is an element to mutate.
type target struct {
	element *ifg.Element
	file    *collector.File
	// masked holds the file's lines as they may be shown.
	masked []string
}

func (t target) mutants(random *rand.Rand) (mutants []*Mutant) {
	e := t.element
	if t.file.Editable() {
		mutants = append(mutants, t.mutant(deletion, e.Anchor(), ""))
	}
	for _, op := range operators {
		var choices []*Mutant
		for _, line := range e.Lines[e.Shared:] {
			if text := op.change(e.Kind, t.file.Lines[line-1]); text != "" {
				choices = append(choices, t.mutant(op.name, line, text))
			}
		}
		if choices != nil {
			mutants = append(mutants, choices[random.IntN(len(choices))])
		}
	}
	return mutants
}

func (t target) mutant(change string, line int, text string) *Mutant {
	m := &Mutant{
		File:    t.element.File,
		Line:    line,
		Element: string(t.element.Kind) + " " + t.element.Name,
		Change:  change,
		Before:  strings.TrimSpace(t.masked[line-1]),
		element: t.element,
		file:    t.file,
		text:    text,
	}
	if text != "" {
		m.After = strings.TrimSpace(maskedLike(text, t.file.Lines[line-1], t.masked[line-1]))
	}
	return m
}
