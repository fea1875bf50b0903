package walker

// This file compiles the statements that decide which way a route goes through a policy.

import (
	"slices"
	"sync"

	"bfcov/ifg"
)

func (c *compiler) statements(list []expr) []statement {
	var compiled []statement
	for _, e := range list {
		if s := c.statement(e); s != nil {
			compiled = append(compiled, s)
		}
	}
	return compiled
}

func (c *compiler) statement(e expr) statement {
	switch e.Class {
	case "If":
		return c.conditional(e)
	case "TraceableStatement":
		return c.clause(e)
	case "StaticStatement":
		if e.Word() == "RemovePrivateAs" {
			return c.setter(expr{Class: "RemovePrivateAs"})
		}
		return controls[e.Word()]
	case "CallStatement":
		return callStatement(c.callee(e.Name()))
	case "SetDefaultPolicy":
		callee := c.callee(e.Name())
		return effect(func(r *run) { r.defaultPolicy = callee })
	}
	return c.setter(e)
}

func (c *compiler) clause(e expr) statement {
	c.has(Clauses)
	trace, statements := e.Clause()
	elements := c.traced(trace)
	bare := !c.guarded
	c.guarded = false
	body := c.statements(statements)
	return func(r *run) result {
		if bare && r.trial != nil && !r.trial.meet(elements, true, true) {
			return result{}
		}
		r.cover(elements)
		ended := r.block(body)
		if r.trial != nil {
			r.trial.leave(elements, ended)
		}
		return ended
	}
}

// guardedClause returns a function that gives the clause that some statements start with, or else that of a branch.
func (c *compiler) guardedClause(statements []expr, taken *branch) func() part {
	if !startsClause(statements) {
		return func() part { return taken.then }
	}
	trace, _ := statements[0].Clause()
	return sync.OnceValue(func() part { return c.traced(trace) })
}

func startsClause(statements []expr) bool {
	return len(statements) > 0 && statements[0].Class == "TraceableStatement"
}

func alwaysHolds(condition expr) bool {
	isEmpty := condition.Class == "Conjunction" && len(condition.Operands()) == 0
	return isEmpty || condition.Class == "StaticBooleanExpr" && condition.Word() == "True"
}

func callStatement(callee *Policy) statement {
	return func(r *run) result {
		outer := r.inCallStatement
		r.inCallStatement = true
		ended := callee.call(r)
		r.inCallStatement = outer
		return ended
	}
}

func (c *compiler) conditional(e expr) statement {
	condition, ifTrue, ifFalse := e.If()
	c.inClause = startsClause(ifTrue)
	guard := c.condition(condition)
	c.inClause = false
	taken := &branch{}
	if c.branches != nil && condition.Class != "StaticBooleanExpr" {
		taken = c.branches.add(condition)
	}
	clause := c.guardedClause(ifTrue, taken)
	unconditional := alwaysHolds(condition)
	c.guarded = startsClause(ifTrue)
	then := c.statements(ifTrue)
	otherwise := c.statements(ifFalse)
	generated := c.generated
	byPrefix := selectsPrefix(condition)
	return func(r *run) result {
		matched := guard(r)
		if matched.exit {
			return matched
		}
		if r.trial != nil {
			matched.value = r.trial.meet(clause(), matched.value, unconditional)
		}
		body, elements := otherwise, taken.otherwise
		if matched.value {
			body, elements = then, taken.then
		}
		r.cover(elements)
		ended := r.block(body)
		if r.trial != nil && matched.value {
			r.trial.leave(taken.then, ended)
		}
		decidedByGlue := generated && matched.value && r.depth == 1
		if !ended.exit && !ended.returned {
			r.cover(taken.after)
		} else if decidedByGlue {
			r.byPrefix = byPrefix
		}
		return ended
	}
}

// selectsPrefix reports whether a condition requires one of some literal prefixes.
func selectsPrefix(e expr) bool {
	switch e.Class {
	case "Conjunction", "Disjunction":
		return slices.ContainsFunc(e.Operands(), selectsPrefix)
	case "MatchPrefixSet":
		return e.Test().Class == "ExplicitPrefixSet"
	}
	return false
}

func effect(change func(*run)) statement {
	return func(r *run) result {
		change(r)
		return result{}
	}
}

func constant(ended result) statement { return func(*run) result { return ended } }

// controls holds the statements that take no argument.
var controls = map[string]statement{
	"ExitAccept":                  constant(result{exit: true, value: true}),
	"ExitReject":                  constant(result{exit: true}),
	"FallThrough":                 constant(result{returned: true, fellThrough: true}),
	"Return":                      constant(result{returned: true}),
	"ReturnFalse":                 constant(result{returned: true}),
	"ReturnTrue":                  constant(result{returned: true, value: true}),
	"DefaultAction":               func(r *run) result { return result{exit: true, value: r.defaultAction} },
	"ReturnLocalDefaultAction":    func(r *run) result { return result{returned: true, value: r.localDefault} },
	"SetDefaultActionAccept":      effect(func(r *run) { r.defaultAction = true }),
	"SetDefaultActionReject":      effect(func(r *run) { r.defaultAction = false }),
	"SetLocalDefaultActionAccept": effect(func(r *run) { r.localDefault = true }),
	"SetLocalDefaultActionReject": effect(func(r *run) { r.localDefault = false }),
	"Suppress":                    effect(func(r *run) { r.suppressed = true }),
	"Unsuppress":                  effect(func(r *run) { r.suppressed = false }),

	"SetReadIntermediateBgpAttributes":    effect(readIntermediate),
	"SetWriteIntermediateBgpAttributes":   effect(writeIntermediate),
	"UnsetWriteIntermediateBgpAttributes": effect(func(r *run) { r.writeIntermediate = false }),
}

func readIntermediate(r *run) { r.readIntermediate = r.input.Into == ifg.BGP || r.input.Into == "" }

func writeIntermediate(r *run) {
	r.writeIntermediate = true
	if r.intermediate == nil {
		in := &r.input.Route
		r.intermediate = &ifg.Route{
			Metric:     in.Metric,
			Tag:        in.Tag,
			Attributes: ifg.Attributes{ASPath: in.ASPath, Communities: in.Communities},
		}
	}
}
