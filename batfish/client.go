// Package batfish speaks Batfish's REST API: it reads what tests asked, asks questions of its own,
// and records what it learns so that a run can be replayed with no Batfish.
package batfish

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
	"sync/atomic"
	"time"

	"github.com/go-resty/resty/v2"
)

const (
	defaultAPIKey  = "00000000000000000000000000000000"
	defaultTimeout = 30 * time.Minute
	// clientVersion is required by Batfish, which only checks that it is present.
	clientVersion = "2025.7.7"
	// contactTimeout bounds the first request, which is cheap, so a wrong address fails quickly.
	contactTimeout = 15 * time.Second
	attempts       = 3
	firstBackoff   = 200 * time.Millisecond
	// parallelism is how many requests are in flight at once. Batfish computes one answer at a
	// time, but its polling delays and downloads overlap.
	parallelism = 6

	jsonContent   = "application/json"
	binaryContent = "application/octet-stream"
)

// Config says how to reach Batfish. Only URL is required.
type Config struct {
	URL      string        // such as http://127.0.0.1:9996
	APIKey   string        // Batfish's default key if empty
	CAFile   string        // PEM certificates to trust besides the system's
	Insecure bool          // accept any TLS certificate
	Timeout  time.Duration // for one question, from asking to the last row; 30 minutes if zero
}

// A Client is a connection to one Batfish. It is safe for concurrent use.
type Client struct {
	rest    *resty.Client
	address string
	timeout time.Duration
	// slots bounds the questions in flight, and turn those that are queued in Batfish.
	slots, turn chan struct{}
	// nearby is set once a request has had a quick reply.
	nearby atomic.Bool
}

// NewClient checks the configuration. It does not contact Batfish.
func NewClient(config Config) (*Client, error) {
	address := config.URL
	if !strings.Contains(address, "://") {
		address = "http://" + address
	}
	base, err := url.Parse(address)
	if err != nil || base.Host == "" || (base.Scheme != "http" && base.Scheme != "https") {
		shown := withoutUser(config.URL)
		return nil, fmt.Errorf("%q is not a Batfish address; write it like http://127.0.0.1:9996", shown)
	}
	base.Path = strings.TrimSuffix(strings.TrimSuffix(base.Path, "/"), "/v2")
	trust, err := tlsConfig(config)
	if err != nil {
		return nil, err
	}
	rest := resty.New().
		SetTransport(&http.Transport{
			Proxy:               http.ProxyFromEnvironment,
			DialContext:         (&net.Dialer{Timeout: 4 * time.Second}).DialContext,
			TLSClientConfig:     trust,
			MaxIdleConnsPerHost: 2 * parallelism,
			IdleConnTimeout:     20 * time.Second,
			// Compressing an answer costs Batfish more time than sending it.
			DisableCompression: true,
		}).
		SetBaseURL(base.String()+"/v2").
		SetHeader("X-Batfish-Apikey", cmp.Or(config.APIKey, defaultAPIKey)).
		SetHeader("X-Batfish-Version", clientVersion).
		// A redirect would carry the API key to another host.
		SetRedirectPolicy(resty.NoRedirectPolicy()).
		SetDisableWarn(true).
		SetDoNotParseResponse(true)
	return &Client{
		rest:    rest,
		address: withoutUser(base.String()),
		timeout: cmp.Or(config.Timeout, defaultTimeout),
		slots:   make(chan struct{}, parallelism),
		turn:    make(chan struct{}, 1),
	}, nil
}

// withoutUser drops the credentials of an address, even of one that is malformed.
func withoutUser(address string) string {
	at := strings.LastIndex(address, "@")
	if scheme, _, found := strings.Cut(address[:at+1], "://"); found {
		return scheme + "://" + address[at+1:]
	}
	return address[at+1:]
}

func tlsConfig(config Config) (*tls.Config, error) {
	trust := &tls.Config{MinVersion: tls.VersionTLS12, InsecureSkipVerify: config.Insecure}
	if config.CAFile == "" {
		return trust, nil
	}
	pem, err := os.ReadFile(config.CAFile)
	if err != nil {
		return nil, fmt.Errorf("reading the CA file: %w", err)
	}
	trust.RootCAs, err = x509.SystemCertPool()
	if err != nil {
		trust.RootCAs = x509.NewCertPool()
	}
	if !trust.RootCAs.AppendCertsFromPEM(pem) {
		return nil, fmt.Errorf("%s holds no PEM certificate", config.CAFile)
	}
	return trust, nil
}
