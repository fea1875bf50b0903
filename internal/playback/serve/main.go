// Command serve runs the playback server for the Python tests. It prints its address, and runs
// until its standard input ends.
package main

import (
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"os"

	"bfcov/internal/playback"
)

func main() {
	server, err := playback.New(playback.Upstream())
	if err != nil {
		log.Fatal(err)
	}
	mux := http.NewServeMux()
	mux.Handle("/", server)
	mux.HandleFunc("POST /restart", func(http.ResponseWriter, *http.Request) { server.Restart() })
	listener := httptest.NewServer(mux)
	fmt.Println(listener.URL)
	_, _ = io.Copy(io.Discard, os.Stdin) // any end will do
	listener.CloseClientConnections()
	listener.Close()
	if err := server.Close(); err != nil {
		log.Fatal(err)
	}
	if misses := server.Misses(); len(misses) > 0 {
		log.Fatalf("the tape lacks %v; run scripts/record", misses)
	}
}
