// Package processor is the live side of floatbook: the one writer of a data folder's log.
//
// Each message from the stream of events passes through three stages, which overlap:
//
//  1. [NewMessage] decodes it. That needs no state, so it runs ahead.
//  2. [Core] admits its events and folds them. It then appends the records, their notices (the outbox)
//     and the stream position in one synced commit, so a crash neither loses an event nor counts it twice.
//  3. [Notifier] publishes the outbox, and only then does the feed get its receipt.
//
// Core and Notifier know neither NATS nor the time of day, so that a simulation can drive them.
// [Start] runs them on a real server and clock. After a fault of NATS it starts the stages again from
// what the log and the streams hold. A fault of the log ends the processor.
//
// In a cluster, the active processor replicates each commit before it appends it, and the standbys
// append the same commits to their own logs: see package [replica].
package processor
