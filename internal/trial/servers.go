package trial

// This file finds the servers that the command can be pointed at.

import (
	"context"
	"fmt"
	"net/url"
	"strings"
	"time"

	"bfcov/batfish"
	"bfcov/internal/tasks"
)

// A Server is a Batfish.
type Server struct {
	Address string
	Client  *batfish.Client
	// Alive fails if it does not answer, or is known to have been restarted.
	Alive func(context.Context) error
}

func (s Server) variables() []string {
	address := s.Address
	if !strings.Contains(address, "://") {
		address = "http://" + address
	}
	parsed, _ := url.Parse(address) // the client has been made of it
	return []string{
		"BFCOV_BATFISH=" + address, "BFCOV_BATFISH_HOST=" + parsed.Hostname(), "BFCOV_BATFISH_PORT=" + parsed.Port(),
	}
}

// lookEvery is well under the life of a snapshot that a suite loads, asks and removes.
const lookEvery = 50 * time.Millisecond

// watch runs a task, and returns the addresses of the servers that got a snapshot meanwhile.
func watch(ctx context.Context, servers []Server, task func() error) (map[string]bool, error) {
	known := map[string]bool{}
	look := func() map[string]bool {
		gained := map[string]bool{}
		for _, server := range servers {
			snapshots, _ := server.Client.Snapshots(ctx, "") // one that does not answer gains none
			for _, s := range snapshots {
				id := fmt.Sprint(server.Address, s, s.Created)
				gained[server.Address] = gained[server.Address] || !known[id]
				known[id] = true
			}
		}
		return gained
	}
	look()
	done := make(chan error, 1)
	go func() { done <- tasks.Catch(task) }()
	used := map[string]bool{}
	var err error
	for running := true; running; {
		select {
		case err = <-done:
			running = false
		case <-time.After(lookEvery):
		}
		for address, gained := range look() {
			if gained {
				used[address] = true
			}
		}
	}
	return used, err
}
