package main

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/floatbook/floatbook/internal/base/sanitize"
	"github.com/floatbook/floatbook/internal/transport/auth"
	"github.com/floatbook/floatbook/internal/transport/httpserver"
)

const (
	probeLimit    = 5 * time.Second
	maxProbeBytes = 1 << 10
)

func newHealth() *cobra.Command {
	var listen, certificate string
	var live bool
	cmd := &cobra.Command{
		Use:   "health",
		Short: "Ask whether a processor is ready",
		Long: `Ask the processor that serves --http whether it is ready, and exit with 0 if it is.
It reads FLOATBOOK_HTTP and FLOATBOOK_HTTP_CERT as serve does, so in serve's
environment it needs no flags.`,
		Example: `  floatbook health --http 127.0.0.1:8080
  floatbook health --http 127.0.0.1:8080 --live`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if listen == "" {
				return usagef("say where the processor serves HTTP, with --http HOST:PORT or FLOATBOOK_HTTP")
			}
			address, err := auth.ParseAddress(listen)
			if err != nil {
				return usagef("--http: %w", err)
			}
			url := "http://" + address.Local().String()
			transport := &http.Transport{DisableKeepAlives: true}
			if certificate != "" {
				if transport.TLSClientConfig, err = auth.Pinned(certificate); err != nil {
					return fmt.Errorf("--http-cert: %w", err)
				}
				url = "https://" + address.Local().String()
			}
			path := httpserver.ReadinessPath
			if live {
				path = httpserver.HealthPath
			}
			return probe(cmd.Context(), transport, url+path, cmd.OutOrStdout())
		},
	}
	cmd.Flags().StringVar(&listen, "http", "", "`host:port` that serve was given")
	cmd.Flags().StringVar(&certificate, "http-cert", "", "`file` of the certificate that serve was given")
	cmd.Flags().BoolVar(&live, "live", false, "ask only whether it is up, as it is while it reads a long log")
	return cmd
}

func probe(ctx context.Context, transport *http.Transport, url string, out io.Writer) error {
	ctx, cancel := context.WithTimeout(ctx, probeLimit)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return err
	}
	response, err := transport.RoundTrip(request)
	if _, wrong := errors.AsType[*tls.CertificateVerificationError](err); wrong {
		return fmt.Errorf("%s does not show the certificate of --http-cert: %w", url, err)
	}
	if err != nil {
		return fmt.Errorf(`no processor answers at %s; start "floatbook serve" with --http (%w)`, url, err)
	}
	defer response.Body.Close() //nolint:errcheck // it was only read
	body, err := io.ReadAll(io.LimitReader(response.Body, maxProbeBytes))
	if err != nil {
		return err
	}
	state := sanitize.Line(strings.TrimSpace(string(body)))
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("%s (%s)", state, response.Status)
	}
	_, err = fmt.Fprintln(out, state)
	return err
}
