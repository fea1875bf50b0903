package ifg

import "reflect"

// rules holds every rule. The first that applies to a fact is the only one used.
var rules = []anyRule{
	elementRule,
	interfaceRule,
	linkRule,
	trackRule,

	connectedRule,
	staticRule,
	mainFromBGPRule,
	mainFromIGPRule,
	nextHopRule,
	generatedRule,

	leakedRule,
	receivedRule,
	aggregateRule,
	originatedRule,
	importRule,
	exportRule,
	announcementRule,
	sessionRule,
	testedExportRule,
	testedPolicyRule,
	refusalRule,
	markingRule,
	absenceRule,

	advertisementRule,
	adjacencyRule,
	igpInterfaceRule,
	summaryRule,
	areaRule,

	connectionRule,
	pathRule,
	hopRule,
	aclEntryRule,
}

// A rule finds what the facts of type T rest on.
type rule[T Fact] struct {
	name string
	// formula is in the notation of the package comment. It is empty if the paper has no such rule.
	formula string
	// doc is one plain sentence for a network engineer, who reads it in explanations and beside gaps.
	doc string
	// when, if not nil, picks the facts that the rule is for. It looks at the fact alone, so the graph
	// need not remember which rule it used.
	when  func(T) bool
	infer func(*inference, T)
}

// An anyRule is a rule, whatever its type of fact.
type anyRule interface {
	describe() (name, formula, doc string)
	factType() reflect.Type
	appliesTo(Fact) bool
	apply(*inference, Fact)
}

func (r *rule[T]) describe() (name, formula, doc string) { return r.name, r.formula, r.doc }
func (r *rule[T]) factType() reflect.Type                { return reflect.TypeFor[T]() }
func (r *rule[T]) appliesTo(fact Fact) bool              { return r.when == nil || r.when(fact.(T)) }
func (r *rule[T]) apply(in *inference, fact Fact)        { r.infer(in, fact.(T)) }

var rulesByType = groupByType(rules)

func groupByType(all []anyRule) map[reflect.Type][]anyRule {
	byType := map[reflect.Type][]anyRule{}
	for _, r := range all {
		byType[r.factType()] = append(byType[r.factType()], r)
	}
	return byType
}

// findRule returns nil if no rule applies to the fact.
func findRule(fact Fact) anyRule {
	for _, r := range rulesByType[reflect.TypeOf(fact)] {
		if r.appliesTo(fact) {
			return r
		}
	}
	return nil
}

// RuleFor returns the name of the rule that finds a fact's [Graph.Basis] and raises its gaps, and a
// sentence that says what the rule does. Both are for people to read, and empty if no rule applies.
func RuleFor(fact Fact) (name, doc string) {
	if r := findRule(fact); r != nil {
		name, _, doc = r.describe()
	}
	return name, doc
}
