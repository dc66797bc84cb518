// Package manual tests that the links of the README and the manual lead somewhere.
package manual
