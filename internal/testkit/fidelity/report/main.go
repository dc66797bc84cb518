// Command report prints the figures of docs/fidelity.md. Run it in the repository's root.
package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/floatbook/floatbook/internal/reconcile"
	"github.com/floatbook/floatbook/internal/testkit/fidelity"
	"github.com/floatbook/floatbook/replay"
)

// A measure scores what is at a path in testdata or, if it is public, in the folder of public data.
type measure struct {
	title, path string
	public      bool
	run         func(ctx context.Context, path string) (result, error)
}

// A result is a score, with lines that say more of its misses.
type result struct {
	fidelity.Score
	details []string
}

var measures = []measure{
	{"Nifty factors", "nifty", true, nifty},
	{"TOPIX weights from top tens", "topix", true, topix},
	{"TOPIX published changes", "scenarios", false, published("topix")},
	{"Moscow closes", "moex", true, moscowCloses},
	{"Moscow share changes", "moex/bases.csv", true, plain(fidelity.MoscowShares)},
	{"FTSE published changes", "scenarios", false, published("ftse")},
	{"Review days", "published/timetables.csv", false, plain(fidelity.Timetables)},
	{"Facts in filings", "filings", true, plain(fidelity.Filings)},
}

func main() {
	r := report{testdata: "testdata"}
	flag.StringVar(&r.public, "data", os.Getenv("FLOATBOOK_TEST_DATA"), "the `folder` of public data")
	flag.BoolVar(&r.misses, "misses", false, "list each answer that is not met")
	flag.Parse()
	if err := r.write(context.Background(), os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

type report struct {
	testdata, public string
	misses           bool
}

func (r report) write(ctx context.Context, out io.Writer) error {
	for _, m := range measures {
		folder := r.testdata
		if m.public {
			folder = r.public
		}
		if folder == "" {
			fmt.Fprintf(out, "%-30s not measured; set FLOATBOOK_TEST_DATA to a folder that holds %s\n", m.title, m.path)
			continue
		}
		found, err := m.run(ctx, filepath.Join(folder, m.path))
		if err != nil {
			return fmt.Errorf("%s: %w", m.title, err)
		}
		fmt.Fprintf(out, "%-30s %d of %d\n", m.title, found.Met, found.Total)
		if r.misses {
			found.details = append(found.details, found.Misses...)
		}
		for _, line := range found.details {
			fmt.Fprintln(out, "   ", line)
		}
	}
	return nil
}

func plain(score func(context.Context, string) (fidelity.Score, error)) func(context.Context, string) (result, error) {
	return func(ctx context.Context, path string) (found result, err error) {
		found.Score, err = score(ctx, path)
		return found, err
	}
}

func published(word string) func(context.Context, string) (result, error) {
	return plain(func(ctx context.Context, folder string) (fidelity.Score, error) {
		return fidelity.PublishedWeights(ctx, folder, word)
	})
}

func nifty(ctx context.Context, folder string) (result, error) {
	score, err := fidelity.NiftyFactors(ctx, folder)
	if err != nil {
		return result{}, err
	}
	log, err := fidelity.NiftyLog(folder)
	if err != nil {
		return result{}, err
	}
	causes, err := causesOf(ctx, log, filepath.Join(folder, "factors.csv"))
	return result{score, []string{causes}}, err
}

func topix(ctx context.Context, folder string) (result, error) {
	score, err := fidelity.TopixTopTens(ctx, folder)
	if err != nil {
		return result{}, err
	}
	log, err := fidelity.TopTenLog(ctx, folder)
	if err != nil {
		return result{}, err
	}
	gaps := fmt.Sprintf("%d within 0.05, %d below the exchange's, mean error %s", score.WithinStep, score.Below, score.MeanError)
	causes, err := causesOf(ctx, log, filepath.Join(folder, "weights.csv"))
	return result{score.Score, []string{gaps, causes}}, err
}

func moscowCloses(ctx context.Context, folder string) (result, error) {
	score, err := fidelity.MoscowCloses(ctx, folder)
	return result{score.Score, []string{"largest difference " + score.LargestGap.StringFixed(4)}}, err
}

// causesOf words what reconcile makes of the misses, with the commonest cause first.
func causesOf(ctx context.Context, log replay.Source, table string) (string, error) {
	causes, err := fidelity.Causes(ctx, log, table)
	commonestFirst := func(a, b reconcile.CauseCode) int { return cmp.Or(causes[b]-causes[a], cmp.Compare(a, b)) }
	var counts []string
	for _, code := range slices.SortedFunc(maps.Keys(causes), commonestFirst) {
		counts = append(counts, fmt.Sprintf("%d %s", causes[code], code))
	}
	return "causes: " + strings.Join(counts, ", "), err
}
