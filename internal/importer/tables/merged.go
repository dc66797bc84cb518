package tables

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
)

// A merge is a cell of a worksheet that reaches down its column, from its first row to its last.
type merge struct{ column, first, last int }

const maxMerges = 1 << 20

var mergeTag = regexp.MustCompile(`^<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+)(\d+):[A-Z]+(\d+)`)

// mergesIn lists a worksheet's merges by their first row. They stand after all the rows, so the sheet is skimmed for them first.
func mergesIn(part io.Reader) ([]merge, error) {
	var merges []merge
	tags := bufio.NewReaderSize(part, 64<<10)
	for {
		tag, err := tags.ReadSlice('>')
		if m := mergeTag.FindSubmatch(tag[max(0, slices.Index(tag, '<')):]); m != nil {
			first, _ := strconv.Atoi(string(m[2])) // a row out of range is never reached
			last, _ := strconv.Atoi(string(m[3]))
			merges = append(merges, merge{columnOf(string(m[1]), 0), first, last})
		}
		switch {
		case len(merges) > maxMerges:
			return nil, fmt.Errorf("a sheet has over %d merged cells", maxMerges)
		case errors.Is(err, io.EOF):
			slices.SortFunc(merges, func(a, b merge) int { return cmp.Compare(a.first, b.first) })
			return merges, nil
		case err != nil && !errors.Is(err, bufio.ErrBufferFull):
			return nil, err
		}
	}
}

// A filler repeats each merged cell in the rows that it covers.
type filler struct {
	ahead []merge
	open  []mergedCell // by column
}

type mergedCell struct {
	Cell
	last int
}

func (f *filler) fill(row *Row) {
	hasOwn := slices.ContainsFunc(row.Cells, func(c Cell) bool { return c.Text != "" })
	for column, above := range f.open {
		if hasOwn && row.Number <= above.last && row.Cell(column).Text == "" {
			row.put(column, above.Cell)
			row.Merged = append(row.Merged, column)
		}
	}
	for ; len(f.ahead) > 0 && f.ahead[0].first <= row.Number; f.ahead = f.ahead[1:] {
		if m := f.ahead[0]; m.first == row.Number && m.column < len(row.Cells) {
			f.open = append(f.open, make([]mergedCell, max(0, m.column+1-len(f.open)))...)
			f.open[m.column] = mergedCell{row.Cells[m.column], m.last}
		}
	}
}
