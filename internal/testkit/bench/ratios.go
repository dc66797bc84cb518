package main

import (
	"fmt"
	"io"
	"runtime"
	"text/tabwriter"
	"time"
)

// A figure is the name of one measurement.
type figure string

const (
	scanBaseline    figure = "scan baseline"
	fileBaseline    figure = "file baseline"
	ingestBaseline  figure = "ingest baseline"
	publishBaseline figure = "publish baseline"

	replayTime     figure = "replay"
	loadTime       figure = "load"
	fileTime       figure = "file"
	ingestTime     figure = "ingest"
	noticeTime     figure = "notice"
	restartTime    figure = "restart"
	pastDayTime    figure = "past day"
	historyTime    figure = "history"
	explainTime    figure = "explain"
	reviewHold     figure = "review hold"
	reviewNotices  figure = "review notices"
	outlookTime    figure = "explain today"
	firstOutlook   figure = "explain today, the first"
	todayTime      figure = "today"
	indexTime      figure = "index"
	nextReviewTime figure = "review"
	flowsTime      figure = "flows"
	alertsTime     figure = "alerts"
	reconcileTime  figure = "reconcile"
	pageTime       figure = "console"
	busyTime       figure = "busy"
)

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
	within := func(work string, got figure, limit time.Duration, goal float64) row {
		return row{work, float64(r.Times[got]), float64(limit), duration, goal}
	}
	return []row{
		versus("Full replay, no snapshot", replayTime, scanBaseline, 3),
		versus("replay --events", fileTime, fileBaseline, 3.5),
		versus("load", loadTime, fileTime, 1.0/2),
		versus("Durable ingest", ingestTime, ingestBaseline, 1/1.2),
		versus("Event to notice, 99th percentile", noticeTime, publishBaseline, 1.0/5),
		versus("Restart to ready", restartTime, replayTime, 10),
		versus("All weights on a past day", pastDayTime, replayTime, 10),
		versus("One security's history", historyTime, replayTime, 100),
		versus("Its explanation of a past day", explainTime, replayTime, 100),
		versus("Its explanation of today", outlookTime, replayTime, 100),
		versus("The first such after a new fact", firstOutlook, replayTime, 100),
		versus("A quarter's index", indexTime, replayTime, 5),
		versus("The next review", nextReviewTime, replayTime, 5),
		versus("flows", flowsTime, replayTime, 5),
		versus("All alerts", alertsTime, replayTime, 5),
		versus("reconcile", reconcileTime, replayTime, 5),
		versus("The console's first page", pageTime, replayTime, 5),
		within("Today's weights from a processor", todayTime, time.Second, 1),
		{"Its memory with that query", float64(r.Memory[todayTime]), float64(r.Memory[ingestTime]), mebibytes, 1 / 1.1},
		within("A small query beside two forecasts", busyTime, 200*time.Millisecond, 1),
		within("A review holds up the log", reviewHold, time.Second, 1),
		within("Its last notice is in the stream", reviewNotices, time.Second, 0),
		{"The processor's memory", float64(max(r.Memory[ingestTime], r.Memory[restartTime])), 1 << 30, mebibytes, 1},
	}
}

func growthOf(full, tenth result) []row {
	var rows []row
	for _, f := range []figure{replayTime, ingestTime} {
		rows = append(rows,
			row{string(f) + ": time", float64(full.Times[f]), float64(tenth.Times[f]), duration, 1.0 / 12},
			row{string(f) + ": memory", float64(full.Memory[f]), float64(tenth.Memory[f]), mebibytes, 1 / 1.5})
	}
	for _, s := range shapes {
		rows = append(rows, row{string(s.name), float64(full.Times[s.name]), float64(full.Times[s.tenth()]), duration, 1.0 / 12})
	}
	return append(rows, row{"A daily register: the fold's memory", float64(full.Memory[dailyRegister.name]), float64(full.Memory[dailyRegister.tenth()]), mebibytes, 1 / 1.5})
}

func printRatios(out io.Writer, w workload, full, tenth result) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "%d securities, seed %d, %d cores, %s\n", w.Securities, w.Seed, runtime.GOMAXPROCS(0), runtime.Version())
	section := func(title string, rows []row) {
		fmt.Fprintf(table, "\n%s\tfloatbook\tbaseline\tratio\ttarget\t\n", title)
		for _, r := range rows {
			target := "\t"
			switch {
			case r.got == 0 || r.baseline == 0:
				target = "\tNOT MEASURED"
			case r.goal > 0:
				target = ratio(r.goal) + "\t" + map[bool]string{true: "met", false: "MISSED"}[r.baseline >= r.goal*r.got]
			}
			fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\n", r.work, r.show(r.got), r.show(r.baseline), ratio(r.baseline/r.got), target)
		}
	}
	section(fmt.Sprint(w.Events, " events"), rowsOf(full))
	section("Ten times the input", growthOf(full, tenth))
	return table.Flush()
}

// ratio writes floatbook's time divided by the baseline's.
func ratio(baselineOverGot float64) string {
	if baselineOverGot > 1 {
		return fmt.Sprintf("1/%.*f", map[bool]int{true: 0, false: 2}[baselineOverGot >= 100], baselineOverGot)
	}
	return fmt.Sprintf("%.2f", 1/baselineOverGot)
}
