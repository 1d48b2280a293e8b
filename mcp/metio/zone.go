package metio

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"hindcast/mcp/metio/internal/sheet"
	"hindcast/mcp/metio/internal/stamp"
)

var (
	zoneStatement = regexp.MustCompile(`(?i)\b(times?|time ?stamps?|hours?|zeit\w*) (are |is )?(given )?in\b(.*)`)
	localHeader   = regexp.MustCompile(`local|lokal|ortszeit|normaltid|\b(lst|lt)\b`)
	localPreamble = regexp.MustCompile(`\bin (lst|local)\b|\blocal (standard |solar )?time`)
	// zoneLike is an abbreviation such as IST, which names several zones.
	zoneLike = regexp.MustCompile(`[(\[]([A-Z]{2,3}T)[)\]]`)
)

// readZone takes the zone from the header, the preamble or a column, in that order of trust.
func (f *file) readZone() {
	f.readPreambleZone()
	for _, i := range f.times.Used {
		header := f.columns[i].name + " " + f.columns[i].remarks
		if zone := stamp.FindZone(header); zone != nil {
			f.zone, f.zoneGrounds = zone, "as the header says"
		} else if match := zoneLike.FindStringSubmatch(header); match != nil {
			f.zoneDoubt = fmt.Sprintf("the header says %s, which is not a known zone", match[1])
		}
		if localHeader.MatchString(sheet.Fold(header)) {
			f.zoneDoubt = "the header says local time, but not which"
		}
	}
	if f.zone == nil && f.job.zone == nil && f.source == &anyTable {
		f.readZoneColumn()
	}
}

func (f *file) readPreambleZone() {
	if stated := f.facts.find("datatimezone", "timezone", "timeoffset", "utcoffset", "offsetfromutc", "zeitzone", "timesync"); stated.line > 0 {
		text := stated.value
		if minutes, err := strconv.Atoi(text); err == nil && strings.Contains(sheet.Fold(stated.name), "min") {
			text = fmt.Sprint(float64(minutes) / 60)
		}
		zone, ok := stamp.ParseZone(text)
		if !ok {
			zone = stamp.FindZone(text)
		}
		f.zone, f.zoneGrounds = zone, fmt.Sprintf("as line %d says", stated.line)
		f.zoneDoubt = fmt.Sprintf("line %d says %q, which is not a known zone", stated.line, shorten(stated.value))
	}
	for _, row := range f.Preamble {
		text := shorten(row.Text())
		if match := zoneStatement.FindStringSubmatch(text); match != nil && f.zone == nil {
			f.zone, f.zoneGrounds = stamp.FindZone(match[4]), fmt.Sprintf("as line %d says", row.Line)
		}
		if localPreamble.MatchString(sheet.Fold(text)) {
			f.zoneDoubt = fmt.Sprintf("line %d says local time, but not which", row.Line)
		}
	}
}

// readZoneColumn reads a column that names one zone throughout, or each row's offset.
func (f *file) readZoneColumn() {
	c := f.column("timezone", "tz", "tzcd", "utcoffset", "zeitzone")
	if first, _ := f.times.Read(&f.Run[0]); c == nil || first.Zoned {
		return
	}
	name := f.Run[0].Cell(c.index)
	zone, known := stamp.ParseZone(name)
	differs := func(row sheet.Row) bool { return row.Cell(c.index) != name }
	switch {
	case known && strings.Contains(name, "/") && !slices.ContainsFunc(f.Sample, differs):
		f.zone, f.zoneGrounds = zone, fmt.Sprintf("as column %q says", c.name)
	case known && !strings.Contains(name, "/"):
		f.job.notes.assume("", "Each stamp's offset from UTC is taken from column %q (Loader.Zone).", c.name)
		f.times.AddOffsets(c.index, fixedOffset)
	default:
		f.zoneDoubt = fmt.Sprintf("column %q does not name one known zone", c.name)
	}
}

// fixedOffset returns the seconds by which a zone such as "PST" or "-8" is ahead of UTC.
func fixedOffset(text string) (int, bool) {
	zone, ok := stamp.ParseZone(text)
	if !ok || strings.Contains(text, "/") {
		return 0, false
	}
	_, offset := time.Unix(0, 0).In(zone).Zone()
	return offset, true
}
