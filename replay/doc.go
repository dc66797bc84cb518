// Package replay answers queries about a log of events: what the weights were or will be on any day, and why.
//
// # Getting a log
//
// Every query reads a [Source]. [OpenFolder] opens the log in a processor's data folder, [ReadEvents] reads a
// file of events, and [FromEvents] takes events that a program has built. The last two check each event as the
// processor does, drop duplicates, and link each retraction to its target.
//
// # Querying it
//
// A query folds the log's records, in order, with the code that the live processor runs. It stores nothing,
// so the same records always give the same answer.
//
//	weights, err := replay.WeightsOn(ctx, log, replay.Query{}, day)
//
// [HistoryOf] lists the changes, [Explain] says how a weight came about, [UpcomingTo] and [ReviewOf] look
// ahead, and [LevelsOf] calculates an index. A [Query] narrows any of them to some securities or methodologies.
// Where an empty answer would mislead, as for an unknown security, the error is a [NoAnswerError].
//
// # Time
//
// The log's clock is the recorded time of its last record. A day after it is a forecast: what follows if nothing
// more is learned. By default the past is as it was published. A [View] can instead end the log at an earlier
// time, or restate it as if every fact had come right and on time. [Diff] compares two views and names the
// events behind each difference.
package replay
