package main

import (
	"context"
	"io"
	"net"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"bfcov/internal/scenario"
)

func TestServeNeedsATokenBeyondLoopback(t *testing.T) {
	for _, address := range []string{"0.0.0.0:9990", ":9990", "192.0.2.1:9990"} {
		_, stderr := bfcov(t, 1, "serve", "--listen", address, "--data", t.TempDir())
		contains(t, stderr, "needs a token")
	}
}

// No Docker runs in CI, so this runs the service's command and settings as a plain process, on loopback.
func TestComposeService(t *testing.T) {
	var compose struct {
		Services map[string]struct {
			Command, Ports []string
			Environment    map[string]string
		}
	}
	scenario.Must(t, yaml.Unmarshal([]byte(readText(t, scenario.Root("docker-compose.yml"))), &compose))
	for name, service := range compose.Services {
		for _, port := range service.Ports {
			if !strings.HasPrefix(port, "127.0.0.1:") {
				t.Errorf("%s publishes %s beyond loopback", name, port)
			}
		}
	}
	service := compose.Services["bfcov"]
	for name, value := range service.Environment {
		t.Setenv(name, value)
	}
	closed, err := net.Listen("tcp", "127.0.0.1:0")
	scenario.Must(t, err)
	scenario.Must(t, closed.Close())
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var log strings.Builder
	args := append(service.Command, "--listen=127.0.0.1:0", "--data", t.TempDir(), "--batfish", closed.Addr().String())
	if status := run(ctx, args, io.Discard, &log); status != 0 {
		t.Errorf("it exited with %d", status)
	}
	contains(t, log.String(), `"msg":"listening"`, `"msg":"stopped"`)
	command := `CMD ["` + strings.Join(service.Command, `", "`) + `"]`
	contains(t, readText(t, scenario.Root("Dockerfile")), command, "USER 10001")
}
