package main

import (
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"net"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"bfcov/internal/daemon"
	"bfcov/internal/store"
)

func serveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run beside Batfish and keep the coverage of every snapshot",
		Long: "Serve saves each question that tests ask, updates coverage when they go quiet, and offers it " +
			"over HTTP.\n" +
			"GET /openapi.yaml describes the API.",
		Args: cobra.NoArgs,
		RunE: withSettings(runServe),

		Annotations: map[string]string{logsItself: "as JSON"},
	}
	flags := cmd.Flags()
	connectionFlags(flags)
	countingFlags(flags)
	flags.String("network", "", "watch only this network")
	flags.String("listen", "127.0.0.1:9990", "address to serve on; any but loopback needs a token")
	flags.String("data", "bfcov-data", "folder for the daemon's state")
	flags.String("token", "", "token that clients must send; prefer BFCOV_TOKEN, which other users cannot see")
	flags.StringSlice("allow-host", nil,
		"host names by which clients may address the daemon, besides loopback and --listen")
	flags.Duration("poll", 500*time.Millisecond, "time between looks at Batfish")
	flags.Duration("quiet", 2*time.Second, "pause in the tests after which coverage is updated")
	flags.Duration("retention", 30*24*time.Hour, "how long coverage outlives its snapshot; 0 is for ever")
	flags.String("log-level", "info", "debug, info, warn or error")
	return cmd
}

func runServe(cmd *cobra.Command, s *settings, _ []string) (err error) {
	var level slog.Level
	host, _, err := net.SplitHostPort(s.Listen)
	switch {
	case err != nil:
		return fmt.Errorf("listen is %q; write it like 127.0.0.1:9990", s.Listen)
	case !daemon.IsLoopback(host) && s.Token == "":
		return fmt.Errorf("%s is not a loopback address, so the daemon needs a token: set BFCOV_TOKEN", s.Listen)
	case s.Poll <= 0 || s.Quiet < 0 || s.Retention < 0:
		return errors.New("poll must be positive, and quiet and retention must not be negative")
	case level.UnmarshalText([]byte(s.LogLevel)) != nil:
		return fmt.Errorf("log-level is %q, and must be debug, info, warn or error", s.LogLevel)
	}
	config := daemon.Config{
		Log:       slog.New(slog.NewJSONHandler(cmd.ErrOrStderr(), &slog.HandlerOptions{Level: level})),
		Network:   s.Network,
		Poll:      s.Poll,
		Quiet:     s.Quiet,
		Retention: s.Retention,
		Token:     s.Token,
		Hosts:     append(s.AllowHost, host),
	}
	for _, warning := range slices.Sorted(maps.Keys(s.warned)) {
		config.Log.Warn(warning)
	}
	config.Options, err = s.counting()
	if err != nil {
		return err
	}
	config.Client, err = s.client()
	if err != nil {
		return err
	}
	config.Store, err = store.Open(s.Data)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, config.Store.Close()) }()
	listener, err := net.Listen("tcp", s.Listen)
	if err != nil {
		return err
	}
	return daemon.Run(cmd.Context(), listener, config)
}
