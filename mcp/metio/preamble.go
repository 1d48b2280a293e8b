package metio

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"hindcast/mcp/metio/internal/sheet"
	"hindcast/mcp/metio/internal/stamp"
)

// fact is a named value in a preamble.
type fact struct {
	name, key, value string
	line             int
}

type facts []fact

// setting is one of several on a line, as in "Lat=52.1 Lon=4.9 Hub-Height=100".
var setting = regexp.MustCompile(`(?i)([a-z][a-z_-]*) ?(?:[=:] ?|\b )([-+]?\d+(?:\.\d+)?(?: ?°? ?(?:[nsew]|m|ft)\b)?)`)

var bothCoordinates = regexp.MustCompile(`(?i)\blat(itude)? ?:.*\blon(g|gitude)? ?:`)

// readFacts finds the named values in the rows above a header. They may be
// written as "name: value", several to a line, as cells that alternate, or as a row of names over
// a row of values.
func readFacts(preamble []sheet.Row) facts {
	var found facts
	add := func(name, value string, line int) {
		if name = strings.TrimLeft(name, "#% "); name != "" && len(name) < 60 {
			found = append(found, fact{name, keyOf(name), strings.TrimSpace(value), line})
		}
	}
	for i, row := range preamble {
		width := min(row.Width(), 60)
		if i+1 < len(preamble) && namesValuesOf(row, preamble[i+1]) {
			for c := range width {
				add(row.Cell(c), preamble[i+1].Cell(c), preamble[i+1].Line)
			}
			continue
		}
		text := shorten(row.Text())
		if remark, ok := strings.CutPrefix(text, "#DEBUG:"); ok { // as the Iowa Environmental Mesonet writes them
			text = strings.Replace(remark, " ->", ":", 1)
		}
		if at := strings.IndexAny(text, "=:"); at >= 0 && !strings.ContainsAny(text[:at], "0123456789") && strings.Count(text, "=") < 2 {
			add(text[:at], text[at+1:], row.Line)
		} else if width == 1 {
			add(text, "", row.Line)
		}
		if settings := setting.FindAllStringSubmatch(row.Text(), 20); len(settings) > 1 && (width == 1 || strings.Count(text, "=") > 1 || bothCoordinates.MatchString(text)) && !strings.ContainsAny(text, "'′") {
			for _, match := range settings {
				add(match[1], match[2], row.Line)
			}
		}
		for c := 0; c+1 < width; c += 2 {
			if !strings.ContainsAny(row.Cell(c), "=:") && strings.IndexAny(row.Cell(c+1), "=:") != 0 {
				add(row.Cell(c), row.Cell(c+1), row.Line)
			}
		}
	}
	return found
}

func namesValuesOf(names, values sheet.Row) bool {
	return names.Width() >= 3 && values.Width() >= 3 && !slices.ContainsFunc(names.Cells, sheet.IsNumber) &&
		slices.ContainsFunc(names.Cells, func(name string) bool { return siteKeys[0].MatchString(sheet.Key(name)) })
}

// find returns the first fact with a value under the first of the keys that has one.
func (all facts) find(keys ...string) fact {
	for _, key := range keys {
		for _, f := range all {
			if f.key == key && f.value != "" {
				return f
			}
		}
	}
	return fact{}
}

var (
	stampStatement = regexp.MustCompile(`time ?stamps?\b.{0,30}\b(beginning|start|middle|center|centre|end)\b`)
	orderHeader    = regexp.MustCompile(`\b(dd|tt|jj|mm|yy)[-/.](mm|dd)[-/.](dd|yy|jj|aa)`)
	endHeader      = regexp.MustCompile(`\b(end|ending|ende)\b`)
)

// readPreamble takes the site and the meaning of a stamp from wherever a file states them.
func (f *file) readPreamble() {
	for _, fact := range slices.Backward(f.facts) {
		setSiteField(&f.site, fact.name, fact.value)
	}
	if f.site.Lat == 0 && f.site.Lon == 0 { // what programs write when they were not told
		if f.site.Lat, f.site.Lon = math.NaN(), math.NaN(); f.site.Elevation == 0 {
			f.site.Elevation = math.NaN()
		}
	}
	f.site.Name = strings.Clone(f.facts.find("sitename", "stationname", "sitedescription", "sitedesc", "station", "site", "siteid", "sitenumber").value)

	for _, row := range f.Preamble {
		text := sheet.Fold(shorten(row.Text()))
		if match := stampStatement.FindStringSubmatch(text); match != nil {
			f.meaning = map[string]string{"beginning": atStart, "start": atStart, "end": atEnd}[match[1]]
			if f.meaningGrounds = "as the file says"; f.meaning == "" {
				f.meaning = atMiddle
			}
		}
	}
	for _, i := range f.times.Used {
		c := f.columns[i]
		f.order = cmp.Or(orderIn(c.name+" "+c.remarks), f.order)
		if endHeader.MatchString(sheet.Words(c.name)) {
			f.meaning, f.meaningGrounds = atEnd, "as the header says"
		}
	}
}

// orderIn returns the order of dates that a header spells out, if any.
func orderIn(header string) stamp.Order {
	match := orderHeader.FindStringSubmatch(sheet.Fold(header))
	if match == nil {
		return ""
	}
	return map[string]stamp.Order{"dd": stamp.DMY, "tt": stamp.DMY, "jj": stamp.DMY, "mm": stamp.MDY, "yy": stamp.YMD}[match[1]]
}

// preambleSpeedUnit returns the one unit of speed that the preamble mentions, or nil.
func (f *file) preambleSpeedUnit() *unit {
	var only *unit
	for _, row := range f.Preamble {
		u := unitIn(speed, shorten(row.Text()))
		if u == nil || !unitStatement.MatchString(sheet.Fold(row.Text())) {
			continue
		}
		if only != nil && only.String() != u.String() {
			return nil
		}
		only = u
	}
	return only
}

var unitStatement = regexp.MustCompile(`unit|einheit|eenheid|speed|wind|calm`)
