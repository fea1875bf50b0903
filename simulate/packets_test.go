package simulate

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"bfcov/batfish"
	"bfcov/ifg"
	"bfcov/internal/playback"
	"bfcov/internal/scenario"
)

func packet(port int) string {
	const format = `{"dstIps":"10.9.0.3","dstPorts":"%d","ipProtocols":"TCP","srcIps":"10.9.0.1","srcPorts":"50000"}`
	return fmt.Sprintf(format, port)
}

func verdicts(t *testing.T, l *lab) (texts []string) {
	c := l.Device("c")
	in := l.port("c", "GigabitEthernet0/2")
	s := l.simulator()
	all, err := answers(s, []ifg.FilterInput{
		{Device: c, Filter: "GUARD", Headers: packet(179), In: in},
		{Device: c, Filter: "GUARD", Headers: packet(22), In: in},
		{Device: c, Filter: "GUARD", Headers: packet(22)},
		{Device: c, Filter: "OPEN", Headers: packet(22)},
	}, s.Filter)
	scenario.Must(t, err)
	for _, verdict := range all {
		texts = append(texts, fmt.Sprint(verdict.Permit, " ", names(verdict.Entries)))
	}
	return texts
}

func TestFiltersAreAskedOnceForEachPacket(t *testing.T) {
	l := newLab(t)
	want := []string{
		"true c GUARD: 10 permit tcp any any eq bgp",
		"false c GUARD: 30 deny ip any any",
		"false c GUARD: 30 deny ip any any",
		"true c OPEN: 10 permit ip any any",
	}
	for _, got := range [][]string{verdicts(t, l), verdicts(t, l.replayed(t))} {
		if !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	l.expectQuestions(t, 2)
}

func TestAFilterWithNoRowIsAnError(t *testing.T) {
	l := newLab(t)
	s := l.simulator()
	inputs := []ifg.FilterInput{
		{Device: l.Device("c"), Filter: "OPEN", Headers: packet(22)},
		{Device: l.Device("c"), Filter: "ABSENT", Headers: packet(22)},
	}
	got, err := answers(s, inputs, s.Filter)
	if !got[0].Permit || err == nil || err.Error() != "testing filter ABSENT: Batfish's answer has no row for it" {
		t.Errorf("got %v and %v", got, err)
	}
}

func TestADevicesOwnPacketStartsAtAnInterfaceThatCanSend(t *testing.T) {
	l := newLab(t).replayed(t)
	want := batfish.Location("c", "GigabitEthernet0/2")
	if got := start(ifg.FilterInput{Device: l.Device("c")}); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got := start(ifg.FilterInput{Device: &ifg.Device{Name: "bare"}}); got != batfish.AnyOf("bare") {
		t.Errorf("with no interface, got %s", got)
	}
}

// connection joins two interfaces, each written as "node name".
func (l *lab) connection(from, to string, port uint16) ifg.Connection {
	end := func(text string) *ifg.Interface {
		node, name, _ := strings.Cut(text, " ")
		return l.port(node, name)
	}
	c := ifg.Connection{From: end(from), To: end(to), Protocol: "TCP", Port: port}
	c.Source = c.From.Addresses[0].Addr()
	c.Destination = c.To.Addresses[0].Addr()
	return c
}

// routesOf gives the devices on each path of each connection, there and back.
func routesOf(l *lab, connections ...ifg.Connection) (string, error) {
	s := l.simulator()
	texts, err := answers(s, connections, func(c ifg.Connection) (string, error) {
		forward, reverse, err := s.Connect(c)
		return devicesOn(forward) + "/" + devicesOn(reverse), err
	})
	return strings.Join(texts, " "), err
}

func devicesOn(paths []*ifg.Path) (text string) {
	for _, path := range paths {
		for _, hop := range path.Hops {
			text += hop.Device.Name
		}
	}
	return text
}

func TestConnections(t *testing.T) {
	const a, b, c = "a Loopback0", "b GigabitEthernet0/0", "c Loopback0"
	for name, test := range map[string]struct {
		connections func(*lab) []ifg.Connection
		want        string
		questions   int32
	}{
		"unfiltered ones share a probe each way": {
			func(l *lab) []ifg.Connection {
				return []ifg.Connection{l.connection(a, b, 179), l.connection(b, a, 22)}
			},
			"ab/ba ba/ab", 2,
		},
		"filtered ones are asked alone": {
			func(l *lab) []ifg.Connection {
				return []ifg.Connection{l.connection(a, c, 179), l.connection(a, c, 22), l.connection(c, a, 22)}
			},
			"abc/cba / cba/", 5,
		},
		"any device may answer": {
			func(l *lab) []ifg.Connection {
				open := l.connection(a, b, 179)
				open.To = nil
				return []ifg.Connection{open}
			},
			"ab/ba", 1,
		},
		"another device answers": {
			func(l *lab) []ifg.Connection {
				astray := l.connection(a, b, 179)
				astray.Destination = l.port("a", "GigabitEthernet0/0").Addresses[0].Addr()
				return []ifg.Connection{astray}
			},
			"/ba", 2,
		},
	} {
		t.Run(name, func(t *testing.T) {
			live := newLab(t)
			check := func(l *lab) {
				if got, err := routesOf(l, test.connections(l)...); got != test.want || err != nil {
					t.Errorf("got %q and %v, want %q", got, err, test.want)
				}
			}
			check(live)
			live.expectQuestions(t, test.questions)
			check(live.replayed(t))
		})
	}
}

func TestAConnectionThatBatfishCannotTraceIsAnError(t *testing.T) {
	l := newLab(t).replayed(t)
	_, err := routesOf(l, l.connection("a Loopback0", "c Loopback0", 179))
	const want = "tracing the TCP connection from 10.9.0.1 on a to 10.9.0.3: "
	if !errors.Is(err, batfish.ErrNoAnswer) || !strings.HasPrefix(err.Error(), want) {
		t.Errorf("got %v", err)
	}
}

func TestARefusalEndsTheFetch(t *testing.T) {
	playback.Faulty(t)
	l := newLab(t)
	l.server.Inject(playback.Refuse("PUT .*/questions/"))
	s := l.simulator()
	_, _ = s.Filter(ifg.FilterInput{Device: l.Device("c"), Filter: "OPEN", Headers: packet(22)})
	if err := s.Fetch(t.Context()); err == nil || errors.Is(err, batfish.ErrNoAnswer) {
		t.Errorf("got %v", err)
	}
}
