package ifg

import "testing"

func TestARefusalRestsOnTheClauseThatDenies(t *testing.T) {
	p := newPeering(t, 2)
	refusals := Refusals{p.r2, cidr(lan)}
	addStatement(p.r2, Key{Kind: KindClause, Name: "unrelated"})
	source := p.offer("")
	p.expect(refusals)
	p.expectInputs(source)
	p.expectFailure("sessions", refusals)
	p.expectFailure("policy IN", refusals)

	p.expect(refusals, p.deny("IN"))
	p.expect(refusals, p.deny("OUT"))

	p.sending.Peer.Unicast.ExportPolicy, p.receiving.Peer.Unicast.ImportPolicy = "", ""
	p.expect(refusals)
}

func TestAnImplicitDenyStandsForEveryClauseOfItsDevice(t *testing.T) {
	p := newPeering(t, 2)
	p.offer("")
	first := addStatement(p.r1, Key{Kind: KindClause, Name: "10"})
	second := addStatement(p.r1, Key{Kind: KindClause, Name: "20"})
	addStatement(p.r1, Key{Kind: KindPrefixList, Name: "LIST"})
	addStatement(p.r2, Key{Kind: KindClause, Name: "10"})
	p.always("OUT", Outcome{})
	p.expect(Refusals{p.r2, cidr(lan)}, first, second)
}

func TestAnExternalAnnouncementMayBeRefused(t *testing.T) {
	p := newPeering(t, 2)
	p.announce("10.0.0.9", "9")
	p.expect(Refusals{p.r2, cidr(lan)}, p.deny("IN"))
}
