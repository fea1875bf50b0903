package walker

import (
	"sync"

	"bfcov/ifg"
	"bfcov/internal/question"
)

type expr = question.Expr

// A compiler turns one policy into closures.
type compiler struct {
	*Device
	policy *Policy
	// generated is set for Batfish's own glue around the user's policies.
	generated bool
	// inClause is set while compiling the condition of a clause, which covers its lists itself.
	inClause bool
	// guarded is set if the clause that comes next has a condition around it.
	guarded  bool
	branches *branches
}

// compile needs the device's lock. It returns a policy that is still being compiled if one calls itself.
func (d *Device) compile(name string) *Policy {
	definition, defined := d.table(question.RoutingPolicies)[name]
	if d.policies[name] != nil || !defined {
		return d.policies[name]
	}
	body := definition.Body()
	p := &Policy{device: d, sources: []digester{sync.OnceValue(body.Digest)}}
	d.policies[name] = p
	c := &compiler{Device: d, policy: p, generated: question.Generated(name)}
	if d.Untraced() && !c.generated {
		c.branches = &branches{}
	}
	p.body = c.statements(body.Statements())
	if c.branches != nil {
		p.entered = c.branches.align(d.device, name)
	}
	return p
}

func (c *compiler) has(traits Traits) { c.policy.ownTraits |= traits }

func (c *compiler) callee(name string) *Policy {
	p := c.compile(name)
	if p != nil {
		c.policy.callees = append(c.policy.callees, p)
	}
	return p
}

// definition returns a named part of the model, and makes it part of the policy's class.
func (c *compiler) definition(table question.Table, name string) question.Definition {
	definition := c.table(table)[name]
	key := definitionName{table, name}
	if c.digests[key] == nil {
		c.digests[key] = sync.OnceValue(definition.Digest)
	}
	c.policy.sources = append(c.policy.sources, c.digests[key])
	return definition
}

// listed wraps the condition that applies a named list, so that it covers the list if no clause does.
func (c *compiler) listed(name string, condition statement, kinds ...ifg.Kind) statement {
	if !c.generated || c.inClause {
		return condition
	}
	for _, kind := range kinds {
		if elements := c.device.Elements[ifg.Key{Kind: kind, Name: name}]; elements != nil {
			c.has(Lists)
			return func(r *run) result {
				r.cover(elements)
				ended := condition(r)
				if t := r.trial; t != nil {
					ended.value = t.decide(elements, ended.value, &t.failedLists)
				}
				return ended
			}
		}
	}
	return condition
}
