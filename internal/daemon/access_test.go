package daemon

import (
	"testing"

	"bfcov/internal/playback"
)

func TestAccess(t *testing.T) {
	d := byHand(t, playback.Start(t), Config{Token: "secret", Hosts: []string{"bfcov"}})
	const auth, bearer = "Authorization", "Bearer secret"
	d.want(200, "GET", "/healthz", "")
	d.want(401, "GET", "/v1/networks", "")
	d.want(401, "GET", "/metrics", "", auth, "Bearer wrong")
	d.want(200, "GET", "/v1/networks", "", auth, bearer)
	d.want(200, "GET", "/v1/networks", "", auth, "Basic dXNlcjpzZWNyZXQ=") // user:secret
	d.want(401, "GET", "/v1/networks", "", auth, "Basic c2VjcmV0Og==")     // secret:
	d.want(200, "GET", "/v1/networks", "", auth, bearer, "Host", "bfcov:9990")
	d.want(200, "GET", "/v1/networks", "", auth, bearer, "Host", "BFCOV")
	d.want(403, "POST", campus+"/reset", "", auth, bearer, "Sec-Fetch-Site", "cross-site")

	refusal := d.want(403, "GET", "/v1/networks", "", auth, bearer, "Host", "localhost.example.com")
	contains(t, refusal, "the host name localhost.example.com is not allowed")
	_, header, _ := d.call("GET", "/v1/networks", "")
	contains(t, header.Get("WWW-Authenticate"), `Basic realm="bfcov"`)
}

func TestIsLoopback(t *testing.T) {
	for host, want := range map[string]bool{
		"localhost": true, "LocalHost": true, "127.0.0.1": true, "127.8.9.10": true, "::1": true, "[::1]": true,
		"": false, "0.0.0.0": false, "192.0.2.1": false, "localhost.example.com": false,
	} {
		if IsLoopback(host) != want {
			t.Errorf("%q: want %v", host, want)
		}
	}
}
