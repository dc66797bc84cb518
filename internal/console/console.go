// Package console is the web console.
package console

import (
	"net/http"

	"github.com/floatbook/floatbook/internal/ask"
	"github.com/floatbook/floatbook/internal/broker"
)

// New returns the console's pages, which ask their questions of a server and watch notices through a connection.
func New(*ask.Server, *broker.Conn) http.Handler { return http.NotFoundHandler() }
