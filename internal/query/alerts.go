package query

import "github.com/floatbook/floatbook/replay"

// Alerts is the query of what looks wrong in the data.
var Alerts = defineGlance("alerts", "What looks wrong in the data on a day, with the most weight at stake first.", onDay(replay.AlertsOn))
