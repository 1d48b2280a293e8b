package timecol

import (
	"regexp"
	"slices"
	"strings"

	"hindcast/mcp/metio/internal/sheet"
	"hindcast/mcp/metio/internal/stamp"
)

// Headers only break ties: the content decides, whatever the language.
var (
	yearLabel   = label("year|yr|yy|yyyy|jahr|jaar|ano|anno|annee|ar|rok|年")
	monthLabel  = label("month|mon|mo|mm|monat|maand|mes|mese|mois|月")
	dayLabel    = label("day|dy|dd|date|tag|dag|dia|giorno|jour|日")
	ordinalDay  = label("doy|day of year|dayofyear|j ?day|julian|julian ?day")
	hourLabel   = label("hour|hours|hr|hh|h|hhmm|hr ?mn|hour ending|he|stunde|uur|hora|ora|heure|time|zeit|uhrzeit|tijd|时")
	minuteLabel = label("minute|minutes|min|mn|mi|mm|minuten|minuut|minuto|分")
	secondLabel = label("second|seconds|sec|ss")
	timeWords   = regexp.MustCompile(`time|date|stamp|epoch|unix|zeit|datum|tijd|fecha|^(ts|dt|t|data)$`)
	otherEvent  = regexp.MustCompile(`max|min\b|peak|gust|sunrise|sunset|created|updated|record`)
)

// label matches a name, which a zone or a remark in brackets may follow.
func label(names string) *regexp.Regexp {
	return regexp.MustCompile(`^(` + names + `)( (utc|ut|gmt|lst|local|[a-z]{1,2}[sd]t|ce?s?t|mez)( \d+)*)?$`)
}

type finder struct {
	*sheet.Table
	labels  []string
	columns []int // that may be used
	chosen  bool  // by the user, who means all of them
	found   Columns
}

// Find returns the time columns of a table whose columns have the given names,
// or nil. If only is not empty, the stamps are in those columns.
func Find(table *sheet.Table, names []string, only []int) *Columns {
	f := &finder{Table: table, columns: only, chosen: len(only) > 0}
	for i, name := range names {
		name, _, _ = strings.Cut(name, "(")
		name, _, _ = strings.Cut(name, "[")
		f.labels = append(f.labels, sheet.Words(name))
		if !f.chosen {
			f.columns = append(f.columns, i)
		}
	}
	if !f.findText() && !f.findLabelledParts() && !f.findCompact() && !f.findParts() && !f.findCount() {
		return nil
	}
	if !f.found.HasClock {
		f.findClock()
	}
	return &f.found
}

// mostly reports whether nine in ten cells of a column pass, so that a bad row
// is reported as such later.
func (f *finder) mostly(column int, passes func(cell string) bool) bool {
	failures := 0
	for _, row := range f.Sample {
		if !passes(row.Cell(column)) {
			if failures++; failures > len(f.Sample)/10+1 || 2*failures > len(f.Sample) {
				return false
			}
		}
	}
	return true
}

func (f *finder) parses(column int, parse func(string) (stamp.Stamp, bool)) bool {
	return f.mostly(column, func(cell string) bool { _, ok := parse(cell); return ok })
}

func (f *finder) within(column, low, high int) bool {
	return slices.Contains(f.columns, column) && f.mostly(column, func(cell string) bool {
		value, ok := whole(cell, high)
		return ok && value >= low
	})
}

func (f *finder) any(column int, passes func(cell string) bool) bool {
	return slices.ContainsFunc(f.Sample, func(row sheet.Row) bool { return passes(row.Cell(column)) })
}

func (f *finder) exceeds(column int, limit float64) bool {
	return f.any(column, func(cell string) bool { value, _ := sheet.Number(cell, '.'); return value > limit })
}

// labelled returns the first unused column with such a header, or None.
func (f *finder) labelled(pattern *regexp.Regexp) int {
	for _, column := range f.columns {
		if pattern.MatchString(f.labels[column]) && !slices.Contains(f.found.Used, column) {
			return column
		}
	}
	return None
}

// use takes the date from the given columns.
func (f *finder) use(date dateReader, columns ...int) bool {
	f.found.date, f.found.Used = date, columns
	f.found.HasClock = slices.ContainsFunc(f.Sample, func(row sheet.Row) bool {
		s, faulty := date(&row)
		return faulty == None && s.Seconds != 0
	})
	return true
}

// findText looks for written dates. Of several columns it takes the one that
// changes most often, and of those one whose zone is stated.
func (f *finder) findText() bool {
	best, bestScore := None, 0
	for _, column := range f.columns {
		if !f.parses(column, stamp.Parse) {
			continue
		}
		distinct := map[string]bool{}
		for _, row := range f.Run {
			distinct[row.Cell(column)] = true
		}
		score := 2 * len(distinct)
		if s, _ := stamp.Parse(f.Run[0].Cell(column)); s.Zoned || stamp.FindZone(f.Header.Cell(column)) != nil {
			score++
		}
		if score > bestScore && (f.chosen || !otherEvent.MatchString(f.labels[column]) || column == 0) {
			best, bestScore = column, score
		}
	}
	return best != None && f.use(inOneCell(best, stamp.Parse), best)
}

func (f *finder) findLabelledParts() bool {
	year, month, day := f.labelled(yearLabel), f.labelled(monthLabel), f.labelled(dayLabel)
	if !f.within(year, 0, 9999) {
		return false
	}
	if month != None && f.within(day, 1, 31) {
		return f.use(inThreeCells([3]int{year, month, day}, false), year, month, day)
	}
	if ordinal := f.labelled(ordinalDay); ordinal != None {
		day = ordinal
	}
	return f.within(day, 1, 366) && f.use(byDayOfYear(year, day), year, day)
}

func (f *finder) findCompact() bool {
	for _, column := range f.columns {
		isDate := f.mostly(column, func(cell string) bool {
			s, ok := parseCompact(cell)
			_, exists := s.Days("")
			return ok && exists && stamp.FirstYear <= s.Date[0] && s.Date[0] <= stamp.LastYear
		})
		if isDate {
			return f.use(inOneCell(column, parseCompact), column)
		}
	}
	return false
}

// findParts looks for a year with its month and day beside it.
func (f *finder) findParts() bool {
	for _, year := range f.columns {
		if !f.within(year, stamp.FirstYear, stamp.LastYear) {
			continue
		}
		before := f.within(year-1, 1, 31) && f.within(year-2, 1, 31) && (f.within(year-1, 1, 12) || f.within(year-2, 1, 12))
		switch {
		case before && !f.isCounter(year-2, year):
			return f.use(inThreeCells([3]int{year - 2, year - 1, year}, true), year-2, year-1, year)
		case f.within(year+1, 1, 12) && f.within(year+2, 1, 31):
			return f.use(inThreeCells([3]int{year, year + 1, year + 2}, false), year, year+1, year+2)
		}
	}
	return false
}

// isCounter reports whether the numbers before a year are a row number and an
// identifier, as they are if a month and a day follow the year as well.
func (f *finder) isCounter(column, year int) bool {
	first, last := f.Run[0], f.Run[len(f.Run)-1]
	return len(f.Run) > 1 && first.Cell(column) != f.Run[1].Cell(column) && first.Cell(year+1) == last.Cell(year+1) &&
		f.within(year+1, 1, 12) && f.within(year+2, 1, 31)
}

// findCount looks for stamps that count from an epoch. So that no record number
// is taken for one, whole days need a header that speaks of time.
func (f *finder) findCount() bool {
	forms := []struct {
		name      string
		low, high float64
		parse     func(string) (stamp.Stamp, bool)
	}{
		{"Excel's days since 1900", 10_000, 80_000, parseSerial},
		{"seconds since 1970", 1e8, 4.2e9, unixParser(1)},
		{"milliseconds since 1970", 1e11, 4.2e12, unixParser(1e3)},
	}
	for _, column := range f.columns {
		named := f.chosen || timeWords.MatchString(f.labels[column])
		for i, form := range forms {
			fits := f.mostly(column, func(cell string) bool {
				value, ok := sheet.Number(cell, '.')
				return ok && form.low <= value && value <= form.high
			})
			fractional := f.any(column, func(cell string) bool { _, ok := whole(cell, 80_000); return !ok })
			if fits && (named || f.runsOneWay(column) && (i > 0 || fractional || f.repeats(column))) {
				f.found.Form = form.name
				return f.use(inOneCell(column, form.parse), column)
			}
		}
	}
	return false
}

func (f *finder) runsOneWay(column int) bool {
	rises, falls := 0, 0
	for i := 1; i < len(f.Run); i++ {
		before, _ := sheet.Number(f.Run[i-1].Cell(column), '.')
		if now, _ := sheet.Number(f.Run[i].Cell(column), '.'); now > before {
			rises++
		} else if now < before {
			falls++
		}
	}
	return 10*min(rises, falls) < max(rises, falls)
}

// repeats reports whether many rows equal the one before in the given columns.
func (f *finder) repeats(columns ...int) bool {
	same := 0
	for i := 1; i < len(f.Run); i++ {
		if !slices.ContainsFunc(columns, func(c int) bool { return f.Run[i].Cell(c) != f.Run[i-1].Cell(c) }) {
			same++
		}
	}
	return same > 0 && 3*same >= len(f.Run)-1
}

// findClock adds the columns with the time of day. One qualifies by its header,
// or by standing beside a date that would otherwise repeat.
func (f *finder) findClock() {
	beside := []int{slices.Max(f.found.Used) + 1, slices.Min(f.found.Used) - 1}
	labelled := f.labelled(hourLabel)
	needed := f.chosen || f.repeats(f.found.Used...)
	candidates := append([]int{labelled}, beside...)
	if needed {
		candidates = append(candidates, f.columns...)
	}
	candidates = slices.DeleteFunc(candidates, func(column int) bool {
		return !slices.Contains(f.columns, column) || slices.Contains(f.found.Used, column) ||
			!f.chosen && column != labelled && otherEvent.MatchString(f.labels[column])
	})
	for _, column := range candidates {
		if f.parses(column, stamp.ParseClock) {
			f.addClock(column, stamp.ParseClock)
			return
		}
	}
	for _, column := range candidates {
		if column == labelled || f.chosen || needed && column == beside[0] && f.climbsWithinDays(column) {
			if f.addHour(column) {
				return
			}
		}
	}
}

// climbsWithinDays tells a column of hours from one of whole speeds.
func (f *finder) climbsWithinDays(column int) bool {
	rises, falls := 0, 0
	for i := 1; i < len(f.Run); i++ {
		earlier, _ := f.found.date(&f.Run[i-1])
		if later, _ := f.found.date(&f.Run[i]); later != earlier {
			continue
		}
		before, _ := sheet.Number(f.Run[i-1].Cell(column), '.')
		if now, _ := sheet.Number(f.Run[i].Cell(column), '.'); now > before {
			rises++
		} else if now < before {
			falls++
		}
	}
	return 10*min(rises, falls) <= max(rises, falls)
}

func (f *finder) addHour(column int) bool {
	isWhole := f.within(column, 0, 2400)
	padded := f.any(column, func(cell string) bool { return len(cell) == 4 && cell[0] == '0' && isWhole && cell[1] != '.' })
	switch {
	case isWhole && (padded || !f.within(column, 0, 24)) && f.parses(column, parseHHMM):
		f.addClock(column, parseHHMM)
	case !isWhole && !f.exceeds(column, 1) && f.parses(column, scaled(86400, 1)):
		f.addClock(column, scaled(86400, 1))
	case f.parses(column, scaled(3600, 24)):
		f.addClock(column, scaled(3600, 24))
		if f.addSixtieths(minuteLabel, 60) {
			f.addSixtieths(secondLabel, 1)
		}
	default:
		return false
	}
	return true
}

func (f *finder) addSixtieths(label *regexp.Regexp, seconds float64) bool {
	column := slices.Max(f.found.Used) + 1
	if !slices.Contains(f.columns, column) || !label.MatchString(f.labels[column]) {
		if labelled := f.labelled(label); labelled != None && len(f.labels[labelled]) > len("min") {
			column = labelled
		} else if !f.chosen && !f.repeats(f.found.Used...) {
			return false
		}
	}
	if !f.within(column, 0, 60) {
		return false
	}
	f.addClock(column, scaled(seconds, 60))
	return true
}

func (f *finder) addClock(column int, read func(string) (stamp.Stamp, bool)) {
	f.found.clock = append(f.found.clock, clockPart{column, read})
	f.found.Used, f.found.HasClock = append(f.found.Used, column), true
}
