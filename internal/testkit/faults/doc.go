// Package faults holds the tests that put a running processor through the faults of docs/durability.md.
package faults
