package playback

import (
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"
)

// A Fault sees each request first, and may answer it in place of next.
type Fault func(w http.ResponseWriter, r *http.Request, next http.Handler)

// Faulty skips a test that injects faults while the tape is being recorded, since its answers are not Batfish's.
func Faulty(t testing.TB) {
	t.Helper()
	if Upstream() != "" {
		t.Skip("faults are not recorded")
	}
}

// Rewrite changes the replies to the requests whose path fits a pattern. The tape keeps the real ones.
func Rewrite(path string, change func(body string) string) Fault {
	fits := regexp.MustCompile(path).MatchString
	return func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if r.Method != http.MethodGet || !fits(r.URL.Path) {
			next.ServeHTTP(w, r)
			return
		}
		reply := httptest.NewRecorder()
		next.ServeHTTP(reply, r)
		w.WriteHeader(reply.Code)
		_, _ = io.WriteString(w, change(reply.Body.String())) // the client has gone
	}
}

// FailAnswers has Batfish fail to answer the questions whose answers have some text, such as their class.
func FailAnswers(text string) Fault {
	return Rewrite("/answer$", func(answer string) string {
		if strings.Contains(answer, text) {
			return `{"status": "FAILURE", "answerElements": [{"answer": ["java.lang.Error: no luck"]}]}`
		}
		return answer
	})
}

// Refuse answers with HTTP 403, which no client retries, to the requests that fit a pattern for "METHOD path".
func Refuse(pattern string) Fault {
	fits := regexp.MustCompile(pattern).MatchString
	return func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if fits(r.Method + " " + r.URL.Path) {
			http.Error(w, "injected", http.StatusForbidden)
			return
		}
		next.ServeHTTP(w, r)
	}
}
