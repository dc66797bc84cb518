// Package simulation holds the seeded fault simulation, which docs/durability.md describes.
// It runs the real log, fold and notifier, and models only the disk, the streams and the feeds.
package simulation
