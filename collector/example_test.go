package collector_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"bfcov/batfish"
	"bfcov/collector"
)

// This lists what the questions in a recording tested, and what a file of results from elsewhere did.
func Example() {
	ctx := context.Background()
	recording, err := os.Open("../internal/scenario/testdata/bgp-policies.bfcov")
	check(err)
	snapshot, err := batfish.Replay(recording)
	check(err)
	check(recording.Close())

	network, err := collector.Load(ctx, snapshot)
	check(err)
	questions, err := snapshot.Questions(ctx, nil)
	check(err)
	tests, err := network.Tests(ctx, questions, func(done, total int) {})
	check(err)

	file, err := collector.ReadTested("seen.csv", []byte("node,interface\ndepot,Loopback2\ndepot,Loopback3\n"))
	check(err)
	seen, err := network.Tested(ctx, file)
	check(err)

	for _, test := range append(tests, seen) {
		fmt.Printf("%s, by %s: %v\n", test.Name, test.Covers, test.Facts)
	}
	for _, gap := range network.Gaps() {
		fmt.Printf("%s: %s\n", gap.Subject, gap.Reason)
	}
	// Output:
	// bgpRib(network=0.0.0.0/0, nodes=shop), by rows: [bgp route 0.0.0.0/0 via 172.16.0.5 in the BGP RIB on shop]
	// routes(network=100.64.1.0/24, nodes=shop), by rows: [bgp route 100.64.1.0/24 via 172.16.0.5 on shop]
	// seen.csv, by rows: [interface Loopback2 on depot]
	// seen.csv, line 3: depot has no interface called Loopback3
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
