package question

import (
	"crypto/sha256"
	"io"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/tidwall/gjson"

	"bfcov/internal/ipv4"
	"bfcov/internal/ranges"
)

// A Table holds one kind of named definition in a node's model.
type Table string

// The tables that policies draw on.
const (
	RoutingPolicies        Table = "routingPolicies"
	RouteFilterLists       Table = "routeFilterLists"
	ASPathAccessLists      Table = "asPathAccessLists"
	ASPathMatchExprs       Table = "asPathMatchExprs"
	CommunitySets          Table = "communitySets"
	CommunitySetExprs      Table = "communitySetExprs"
	CommunitySetMatchExprs Table = "communitySetMatchExprs"
	CommunityMatchExprs    Table = "communityMatchExprs"
)

// A Definition is a policy, or a list or set that policies name. The zero value is an undefined one.
type Definition struct{ json gjson.Result }

// Definitions reads a table.
func (n Node) Definitions(table Table) map[string]Definition {
	definitions := map[string]Definition{}
	for name, value := range n.members[string(table)].ForEach {
		definitions[name.Str] = Definition{value}
	}
	return definitions
}

// Expr reads a definition that is an expression or a list of lines.
func (d Definition) Expr() Expr { return exprOf(d.json) }

// Body returns the statements of a policy, apart from its name.
func (d Definition) Body() Definition { return Definition{d.json.Get("statements")} }

// Statements reads a [Definition.Body].
func (d Definition) Statements() []Expr { return listOf(d.json, exprOf) }

// Communities reads one of the [CommunitySets].
func (d Definition) Communities() []string { return stringsOf(d.json) }

// Digest is equal for definitions that say the same, in whichever file.
func (d Definition) Digest() [sha256.Size]byte {
	hash := sha256.New()
	in := jsontext.NewDecoder(strings.NewReader(d.json.Raw), jsontext.AllowDuplicateNames(true))
	for {
		token, err := in.ReadToken()
		if err != nil {
			break
		}
		text := token.String()
		kind, length := in.StackIndex(in.StackDepth())
		isName := kind == '{' && length%2 == 1
		if isName && text == "filename" {
			_ = in.SkipValue() // a fault shows in the next token
			continue
		}
		_, _ = io.WriteString(hash, text+"\x00") // a hash never fails
	}
	return [sha256.Size]byte(hash.Sum(nil))
}

// A PrefixRange is a line of a prefix list: some addresses, and the lengths that they may have.
type PrefixRange struct {
	Base, Wildcard    uint32
	Shortest, Longest int
	Permit            bool
}

// RouteFilterNames returns the names of the [RouteFilterLists] that a prefix list may have given.
// Batfish makes one for each way in which Junos applies it.
func RouteFilterNames(list string) []string {
	return []string{list, "~" + list + "~ORLONGER~", "~" + list + "~LONGER~"}
}

// PrefixRanges reads one of the [RouteFilterLists].
func (d Definition) PrefixRanges() []PrefixRange {
	var all []PrefixRange
	for _, line := range d.json.Get("lines").ForEach {
		r := prefixRangeOf(line.Get("ipWildcard").Str, line.Get("lengthRange").Str)
		r.Permit = line.Get("action").Str == permit
		all = append(all, r)
	}
	return all
}

// prefixRangeOf reads addresses written as A, A/L or A:WILDCARD.
func prefixRangeOf(addresses, lengths string) PrefixRange {
	var r PrefixRange
	r.Shortest, r.Longest, _ = ranges.Bounds(lengths) // Batfish wrote them
	if prefix := ipv4.Prefix(addresses); prefix.IsValid() {
		r.Base = ipv4.Number(prefix.Addr())
		r.Wildcard = ipv4.Wildcard(prefix)
		return r
	}
	base, wildcard, _ := strings.Cut(addresses, ":")
	r.Base = ipv4.Number(ipv4.Address(base))
	r.Wildcard = ipv4.Number(ipv4.Address(wildcard))
	return r
}
