package daemon

import (
	"crypto/subtle"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"strings"
)

// IsLoopback reports whether a host name or address means this machine only.
func IsLoopback(host string) bool {
	ip, err := netip.ParseAddr(strings.Trim(host, "[]"))
	return strings.EqualFold(host, "localhost") || err == nil && ip.IsLoopback()
}

// guard admits a request. The Host check keeps a web page from reaching a loopback daemon through
// a name that its author controls, and the origin check keeps one from posting to it.
func (d *daemon) guard(next http.Handler) http.Handler {
	origins := http.NewCrossOriginProtection()
	return handle(func(w http.ResponseWriter, r *http.Request) error {
		if err := d.checkHost(r); err != nil {
			return err
		}
		if err := origins.Check(r); err != nil {
			return statusError{http.StatusForbidden, err.Error()}
		}
		if r.URL.Path != "/healthz" && !d.authorised(r) {
			w.Header().Set("WWW-Authenticate", `Basic realm="bfcov"`)
			return statusError{http.StatusUnauthorized, "send the daemon's token as a bearer token, or as the password"}
		}
		w.Header().Set("X-Content-Type-Options", "nosniff")
		next.ServeHTTP(w, r)
		return nil
	})
}

func (d *daemon) checkHost(r *http.Request) error {
	host, _, err := net.SplitHostPort(r.Host)
	if err != nil {
		host = r.Host // it has no port
	}
	listed := slices.ContainsFunc(d.Hosts, func(allowed string) bool { return strings.EqualFold(allowed, host) })
	if listed || IsLoopback(host) {
		return nil
	}
	return statusError{http.StatusForbidden, "the host name " + host + " is not allowed; add it with --allow-host"}
}

func (d *daemon) authorised(r *http.Request) bool {
	token, _ := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer ")
	if _, password, ok := r.BasicAuth(); ok {
		token = password
	}
	return d.Token == "" || subtle.ConstantTimeCompare([]byte(token), []byte(d.Token)) == 1
}
