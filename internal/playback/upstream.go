package playback

import (
	"bytes"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/tidwall/gjson"
)

const (
	jsonType    = "application/json"
	octetStream = "application/octet-stream"
)

// record passes a request on to the real Batfish, and keeps the reply if it has a key.
func (s *Server) record(key string, r request) response {
	reply := send(s.upstream, r)
	queuesWork := r.Method == http.MethodPost && strings.HasSuffix(r.URL, "/work")
	if queuesWork && reply.Status < http.StatusMultipleChoices {
		// Work is listed as completed from the start, so it must be before anything else is served.
		s.await(r.URL + "/" + gjson.GetBytes(r.Body, "id").Str)
	}
	if key != "" && reply.Status != http.StatusNotFound {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.tape.Responses[key] = reply
	}
	return reply
}

func (s *Server) await(work string) {
	for {
		status := send(s.upstream, request{Method: http.MethodGet, URL: work})
		ended := strings.HasPrefix(gjson.Get(status.Body, "workstatuscode").Str, "TERMINATED")
		if ended || status.Status != http.StatusOK {
			return
		}
		time.Sleep(20 * time.Millisecond)
	}
}

// deleteUpstream removes a network from the real Batfish, if there is one.
func (s *Server) deleteUpstream(network string) {
	if s.upstream != "" {
		send(s.upstream, request{Method: http.MethodDelete, URL: "/v2/networks/" + network})
	}
}

func send(address string, r request) response {
	call, err := http.NewRequest(r.Method, address+r.URL, bytes.NewReader(r.Body))
	if err != nil {
		return response{http.StatusBadRequest, err.Error()}
	}
	call.Header = http.Header{"X-Batfish-Apikey": {strings.Repeat("0", 32)}, "X-Batfish-Version": {"0"}}
	if r.ContentType != "" {
		call.Header.Set("Content-Type", r.ContentType)
	}
	reply, err := http.DefaultClient.Do(call)
	if err != nil {
		return response{http.StatusBadGateway, err.Error()}
	}
	defer func() { _ = reply.Body.Close() }()
	body, err := io.ReadAll(reply.Body)
	if err != nil {
		return response{http.StatusBadGateway, err.Error()}
	}
	return response{reply.StatusCode, string(body)}
}
