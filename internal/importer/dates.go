package importer

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/floatbook/floatbook/calendar"
	"github.com/floatbook/floatbook/internal/calc/zones"
)

// A DateOrder is the order of day, month and year in a date made of numbers.
type DateOrder string

// The orders.
const (
	DayFirst   DateOrder = "dmy"
	MonthFirst DateOrder = "mdy"
	YearFirst  DateOrder = "ymd"
)

var dateOrders = [...]DateOrder{DayFirst, MonthFirst, YearFirst}

// readings are the days that a text means under each of dateOrders; zero where it means none.
type readings [len(dateOrders)]calendar.Day

func certain(day calendar.Day) readings { return readings{day, day, day} }

const (
	minguoEpoch    = 1911 // Taiwan counts 1912 as year 1
	buddhistOffset = 543  // Thailand's 2567 is 2024
	// Spreadsheets count days from 30 December 1899. Outside 1954 to 2119 a number is more likely a slip.
	firstSerial, lastSerial = 20_000, 80_000
	// A year of two digits is from 1970 to 2069.
	centuryPivot = 70
)

var eras = map[string]int{
	"令和": 2018, "R": 2018, "平成": 1988, "H": 1988, "昭和": 1925, "S": 1925,
	"中華民國": minguoEpoch, "民國": minguoEpoch, "民国": minguoEpoch, "": minguoEpoch,
}

var (
	timeOfDay    = regexp.MustCompile(`(?i)[T ]\s*\d{1,2}:\d{2}(:\d{2}([.,]\d+)?)?\s*([ap]m)?\s*(Z|UTC|[-+]\d{2}(:?\d{2})?)?$`)
	dayOfWeek    = regexp.MustCompile(`(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+|\s*\(\pL{1,3}\)$|\s*г\.?$`)
	eastAsian    = regexp.MustCompile(`^(令和|平成|昭和|中華民國|民國|民国)?\s*(\d{1,4})\s*[年년]\s*(\d{1,2})\s*[月월]\s*(\d{1,2})\s*[日일]$`)
	shortEra     = regexp.MustCompile(`^([RHS]|令和|平成|昭和|民國)\.? ?(\d{1,3})[-/.](\d{1,2})[-/.](\d{1,2})$`)
	epochTime    = regexp.MustCompile(`^(?:/Date\()?(\d{9,10})(\d{3}|\d{6}|\d{9})?(?:\.0+)?(?:\)/)?$`)
	threeNumbers = regexp.MustCompile(`^(\d{1,4})([-/. ]) ?(\d{1,2})[-/. ] ?(\d{1,4})\.?$`)
	dayAndMonth  = regexp.MustCompile(`^(\d{1,2})(?:st|nd|rd|th)?[-/. ]*(\pL{3,})[-/., ]*(\d{4}|\d{2})$`)
	monthAndDay  = regexp.MustCompile(`^(\pL{3,})[-/. ]+(\d{1,2})(?:st|nd|rd|th)?[-/, ]+(\d{4}|\d{2})$`)
	yearAndMonth = regexp.MustCompile(`^(\d{4})[-/. ](\pL{3,})[-/. ](\d{1,2})$`)
	serialNumber = regexp.MustCompile(`^(\d{5})([.,]\d+)?$|^(\d{7,8})(\.0+)?$`)
)

// monthNames are how the months begin in English, Indonesian, German and Russian.
var monthNames = [...]string{
	"jan янв", "feb фев", "mar mär mrz мар", "apr апр", "may mei mai мая май", "jun июн",
	"jul июл", "aug agu agt авг", "sep сен", "oct okt окт", "nov ноя", "dec des dez дек",
}

func readingsOf(text string) readings {
	if day, err := calendar.ParseDay(text); err == nil {
		return certain(day)
	}
	if len(text) > 64 {
		return readings{}
	}
	if instant, isEpoch := epochOf(text); isEpoch {
		return certain(calendar.DayOf(instant))
	}
	text = strings.Replace(text, "元年", "1年", 1)
	text = dayOfWeek.ReplaceAllString(timeOfDay.ReplaceAllString(strings.TrimSpace(plain(text)), ""), "")
	if m := threeNumbers.FindStringSubmatch(text); m != nil {
		return numericReadings(m[1], m[3], m[4], m[2] == ".")
	}
	if m := shortEra.FindStringSubmatch(text); m != nil {
		return certain(realDay(eras[m[1]]+number(m[2]), number(m[3]), number(m[4])))
	}
	if m := serialNumber.FindStringSubmatch(text); m != nil {
		return digitReadings(m[1] + m[3])
	}
	if m := eastAsian.FindStringSubmatch(text); m != nil {
		switch {
		case len(m[2]) == 4:
			return certain(realDay(yearOf(m[2]), number(m[3]), number(m[4])))
		case len(m[2]) == 3 || m[1] != "":
			return certain(realDay(eras[m[1]]+number(m[2]), number(m[3]), number(m[4])))
		}
	}
	if m := dayAndMonth.FindStringSubmatch(text); m != nil {
		return certain(realDay(yearOf(m[3]), monthOf(m[2]), number(m[1])))
	}
	if m := monthAndDay.FindStringSubmatch(text); m != nil {
		return certain(realDay(yearOf(m[3]), monthOf(m[1]), number(m[2])))
	}
	if m := yearAndMonth.FindStringSubmatch(text); m != nil {
		return certain(realDay(yearOf(m[1]), monthOf(m[2]), number(m[3])))
	}
	return readings{}
}

func numericReadings(a, b, c string, dotted bool) (r readings) {
	if len(a) > 2 {
		return certain(realDay(yearOf(a), number(b), number(c)))
	}
	if len(c) == 2 || len(c) == 4 {
		r[0] = realDay(yearOf(c), number(b), number(a))
		if !dotted { // no country writes the month first with dots
			r[1] = realDay(yearOf(c), number(a), number(b))
		}
	}
	// 99/01/30 is 2010 in Taiwan and 1999 elsewhere, so it is no date.
	if len(a) == 2 && len(c) <= 2 && number(a) < centuryPivot {
		r[2] = realDay(yearOf(a), number(b), number(c))
	}
	return r
}

// digitReadings reads 44956, 1120130, 20230130 and 30012023.
func digitReadings(digits string) readings {
	if serial := number(digits); len(digits) == 5 {
		if serial < firstSerial || serial > lastSerial {
			return readings{}
		}
		return certain(calendar.Date(1899, time.December, 30+serial))
	}
	year, rest := digits[:len(digits)-4], digits[len(digits)-4:]
	if day := realDay(yearOf(year), number(rest[:2]), number(rest[2:])); day != 0 || len(year) == 3 {
		return certain(day)
	}
	return numericReadings(year[:2], year[2:], rest, false)
}

func yearOf(digits string) int {
	switch year := number(digits); {
	case len(digits) == 4 && year >= 2500 && year < 2600:
		return year - buddhistOffset
	case len(digits) == 4:
		return year
	case len(digits) == 3:
		return minguoEpoch + year
	case year < centuryPivot:
		return 2000 + year
	default:
		return 1900 + year
	}
}

func monthOf(name string) int {
	start := string([]rune(strings.ToLower(name))[:3])
	return 1 + slices.IndexFunc(monthNames[:], func(names string) bool { return strings.Contains(names, start) })
}

func number(digits string) int {
	n, _ := strconv.Atoi(digits) // a pattern has matched a few digits
	return n
}

func realDay(year, month, day int) calendar.Day {
	found := calendar.Date(year, time.Month(month), day)
	if y, m, d := found.Date(); y != year || int(m) != month || d != day || year < calendar.FirstYear || year > calendar.LastYear {
		return 0
	}
	return found
}

// days lists the different days that are meant under the orders that fit.
func (r readings) days(fits func(order int) bool) []calendar.Day {
	var days []calendar.Day
	for order, day := range r {
		if day != 0 && fits(order) && !slices.Contains(days, day) {
			days = append(days, day)
		}
	}
	return days
}

// readDay reads a date in an order or, with none given, the only day that it can be.
func readDay(text string, order DateOrder) (calendar.Day, error) {
	r := readingsOf(text)
	switch days := r.days(func(i int) bool { return order == "" || dateOrders[i] == order }); {
	case len(days) == 1:
		return days[0], nil
	case len(days) > 1:
		return 0, dateInDoubt(text, r)
	case r != readings{}:
		return 0, fmt.Errorf("%.40q is not a date in the order %s, as the others are; correct it, or give --dates", text, order)
	}
	return 0, fmt.Errorf("%.40q is not a date; write a real one, such as 2024-03-18", text)
}

func dateInDoubt(text string, r readings) error {
	var ways []string
	for order, day := range r {
		if day != 0 {
			ways = append(ways, fmt.Sprintf("--dates %s for %s", dateOrders[order], day))
		}
	}
	return fmt.Errorf("%.40q is ambiguous; give %s", text, list(ways, "or"))
}

// serialFrom1900 restates a day's number in a workbook that counts from 1904.
func serialFrom1900(text string) string {
	const daysBetween = 1462
	if m := serialNumber.FindStringSubmatch(text); m != nil && m[1] != "" {
		return strconv.Itoa(number(m[1]) + daysBetween)
	}
	return text
}

// epochOf reads the seconds, or their thousandths, millionths or billionths, since 1970.
// It refuses what could as well be a date with its hour, such as 2024031809.
func epochOf(text string) (time.Time, bool) {
	const first = 315_532_800 // 1980
	m := epochTime.FindStringSubmatch(text)
	if m == nil {
		return time.Time{}, false
	}
	seconds, _ := strconv.ParseInt(m[1], 10, 64) // a pattern has matched a few digits
	digits := m[1] + m[2]
	asDate := realDay(number(digits[:4]), number(digits[4:6]), number(digits[6:8]))
	return time.Unix(seconds, 0).UTC(), seconds >= first && asDate == 0 && time.Unix(seconds, 0).UTC().Year() <= calendar.LastYear
}

var (
	instantLayouts = []string{time.RFC3339, "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05Z07", "2006-01-02T15:04Z07:00"}
	localLayouts   = []string{"2006-01-02T15:04:05", "2006-01-02T15:04"}
)

func withoutSpaces(instant string) string {
	return strings.Replace(strings.ReplaceAll(strings.Replace(instant, " ", "T", 1), " ", ""), "UTC", "Z", 1)
}

// instantOf reads a time with its offset, or one counted from 1970.
func instantOf(text string) (time.Time, bool) {
	if len(text) < len("2006-01-02T15") && strings.ContainsAny(text, "-/") {
		return time.Time{}, false
	}
	for _, layout := range instantLayouts {
		if instant, err := time.ParseInLocation(layout, withoutSpaces(text), time.UTC); err == nil {
			return instant, true
		}
	}
	return epochOf(text)
}

// readInstant takes a time with no offset to be in a zone, if one is given.
func readInstant(text, zone string) (time.Time, error) {
	instant, found := instantOf(text)
	for i := 0; !found && zone != "" && i < len(localLayouts); i++ {
		if location, err := zones.Load(zone); err == nil {
			instant, err = time.ParseInLocation(localLayouts[i], withoutSpaces(text), location)
			found = err == nil
		}
	}
	switch year := instant.UTC().Year(); {
	case !found:
		return time.Time{}, fmt.Errorf("%.40q is not a time with its offset; write it as 2024-04-09T07:00:00Z, give --zone, or map the column to date", text)
	case year < calendar.FirstYear || year > calendar.LastYear:
		return time.Time{}, fmt.Errorf("%.40q is out of range; write a time from %d to %d", text, calendar.FirstYear, calendar.LastYear)
	}
	return instant.UTC(), nil
}
