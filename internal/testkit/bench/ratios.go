package main

import (
	"fmt"
	"io"
	"runtime"
	"text/tabwriter"
	"time"
)

// A figure is the name of one measured time.
type figure string

const (
	scanBaseline    figure = "scan baseline"
	fileBaseline    figure = "file baseline"
	ingestBaseline  figure = "ingest baseline"
	publishBaseline figure = "publish baseline"

	replayTime     figure = "replay"
	jsonReplayTime figure = "replay from JSON"
	fileTime       figure = "file"
	ingestTime     figure = "ingest"
	noticeTime     figure = "notice"
	restartTime    figure = "restart"
	pastDayTime    figure = "past day"
	historyTime    figure = "history"
	explainTime    figure = "explain"
	reviewHold     figure = "review hold"
	reviewNotices  figure = "review notices"
)

type figures map[figure]time.Duration

// A row compares a measure with its baseline. It meets its target if the baseline is at least so many times the measure.
type row struct {
	work          string
	got, baseline float64
	show          func(float64) string
	goal          float64 // 0 for no target
}

func duration(nanoseconds float64) string {
	if nanoseconds >= 1e9 {
		return fmt.Sprintf("%.2f s", nanoseconds/1e9)
	}
	return fmt.Sprintf("%.1f ms", nanoseconds/1e6)
}

func mebibytes(bytes float64) string { return fmt.Sprintf("%.0f MiB", bytes/(1<<20)) }

func rowsOf(r result) []row {
	versus := func(work string, got, baseline figure, goal float64) row {
		return row{work, float64(r.Times[got]), float64(r.Times[baseline]), duration, goal}
	}
	return []row{
		versus("Full replay, no snapshot", replayTime, scanBaseline, 3),
		versus("The same without the record index", jsonReplayTime, scanBaseline, 0),
		versus("replay --events", fileTime, fileBaseline, 1.5),
		versus("Durable ingest", ingestTime, ingestBaseline, 1),
		versus("Event to notice, 99th percentile", noticeTime, publishBaseline, 1.0/5),
		versus("Restart to ready", restartTime, replayTime, 20),
		versus("All weights on a past day", pastDayTime, replayTime, 10),
		versus("One security's history", historyTime, replayTime, 1000),
		versus("One security's explanation", explainTime, replayTime, 1000),
		{"A review holds up the log", float64(r.Times[reviewHold]), float64(time.Second), duration, 1},
		{"Its last notice is in the stream", float64(r.Times[reviewNotices]), float64(time.Second), duration, 0},
		{"The processor's memory", float64(max(r.Memory["ingest"], r.Memory["restart"])), 1 << 30, mebibytes, 1},
	}
}

func growthOf(full, tenth result) []row {
	var rows []row
	for _, f := range []figure{replayTime, ingestTime} {
		rows = append(rows,
			row{string(f) + ": time", float64(full.Times[f]), float64(tenth.Times[f]), duration, 1.0 / 12},
			row{string(f) + ": memory", float64(full.Memory[string(f)]), float64(tenth.Memory[string(f)]), mebibytes, 1 / 1.5})
	}
	return rows
}

func printRatios(out io.Writer, w workload, full, tenth result) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "%d securities, seed %d, %d cores, %s\n", w.Securities, w.Seed, runtime.GOMAXPROCS(0), runtime.Version())
	section := func(title string, rows []row, judged bool) {
		fmt.Fprintf(table, "\n%s\tfloatbook\tbaseline\tratio\ttarget\t\n", title)
		for _, r := range rows {
			target := "\t"
			if r.goal > 0 && judged {
				target = ratio(r.goal) + "\t" + map[bool]string{true: "met", false: "MISSED"}[r.baseline >= r.goal*r.got]
			}
			fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\n", r.work, r.show(r.got), r.show(r.baseline), ratio(r.baseline/r.got), target)
		}
	}
	section(fmt.Sprint(w.Events, " events"), rowsOf(full), true)
	section(fmt.Sprint(w.Events/10, " events"), rowsOf(tenth), false)
	section("Ten times the events", growthOf(full, tenth), true)
	return table.Flush()
}

// ratio writes floatbook's time divided by the baseline's.
func ratio(baselineOverGot float64) string {
	if baselineOverGot > 1 {
		return fmt.Sprintf("1/%.*f", map[bool]int{true: 0, false: 2}[baselineOverGot >= 100], baselineOverGot)
	}
	return fmt.Sprintf("%.2f", 1/baselineOverGot)
}
