package walker

// This file compiles the conditions that join or call others.

func (c *compiler) conditions(e expr) []statement { return compileAll(e.Operands(), c.condition) }

func (c *compiler) condition(e expr) statement {
	switch e.Class {
	case "CallExpr":
		return c.callee(e.Name()).evaluate
	case "Not":
		return negation(c.condition(e.Operand()))
	case "Conjunction":
		fails := func(ended result) bool { return !ended.value }
		return firstThat(c.conditions(e), fails, constant(result{value: true}))
	case "Disjunction":
		holds := func(ended result) bool { return ended.value }
		return firstThat(c.conditions(e), holds, constant(result{}))
	case "FirstMatchChain":
		decides := func(ended result) bool { return !ended.fellThrough }
		return firstThat(c.conditions(e), decides, byDefault)
	case "ConjunctionChain":
		return conjunctionChain(c.conditions(e))
	case "WithEnvironmentExpr":
		return c.withEnvironment(e)
	case "MatchPrefixSet":
		return c.matchPrefix(e)
	case "MatchCommunities":
		return c.matchCommunities(e)
	case "LegacyMatchAsPath":
		return c.matchASPathList(e)
	case "MatchAsPath":
		return c.matchASPath(e)
	}
	return when(c.match(e))
}

// when makes a condition of a predicate.
func when(holds func(*run) bool) statement {
	return func(r *run) result { return result{value: holds(r)} }
}

func negation(inner statement) statement {
	return func(r *run) result {
		ended := inner(r)
		if ended.exit {
			return ended
		}
		return result{value: !ended.value}
	}
}

func byDefault(r *run) result { return r.defaultPolicy.evaluate(r) }

// firstThat gives the first result that decides, or else what otherwise gives.
func firstThat(parts []statement, decides func(result) bool, otherwise statement) statement {
	return func(r *run) result {
		for _, part := range parts {
			if ended := part(r); ended.exit || decides(ended) {
				return ended
			}
		}
		return otherwise(r)
	}
}

func conjunctionChain(parts []statement) statement {
	return func(r *run) result {
		last := result{fellThrough: true}
		for _, part := range parts {
			last = part(r)
			rejected := !last.fellThrough && !last.value
			if last.exit || rejected {
				return last
			}
		}
		if last.fellThrough {
			return byDefault(r)
		}
		return last
	}
}

func (c *compiler) withEnvironment(e expr) statement {
	before, after, afterTrue := e.Environment()
	setUp := c.statements(before)
	inner := c.condition(e.Operand())
	tearDown := c.statements(after)
	onTrue := c.statements(afterTrue)
	return func(r *run) result {
		r.block(setUp)
		ended := inner(r)
		r.block(tearDown)
		if ended.value {
			r.block(onTrue)
		}
		return ended
	}
}
