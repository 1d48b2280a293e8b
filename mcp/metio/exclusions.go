package metio

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"time"

	"hindcast/mcp/met"
	"hindcast/mcp/metio/internal/sheet"
	"hindcast/mcp/metio/internal/stamp"
	"hindcast/mcp/metio/internal/timecol"
	"hindcast/mcp/metio/internal/unpack"
)

// The headers of an exclusion table, by keyOf.
var (
	fromKeys   = []string{"from", "start", "starttime", "startdate", "datefrom", "begin", "von", "beginn"}
	toKeys     = []string{"to", "end", "stop", "endtime", "stoptime", "enddate", "dateto", "until", "bis", "ende"}
	sensorKeys = []string{"sensor", "datacolumn", "column", "channel"}
	reasonKeys = []string{"reason", "flagname", "flag", "cause", "comment", "grund"}
)

// LoadExclusions reads periods to remove from a series, for Series.Exclude. The
// file is a Windographer flag log, or a table with the columns from and to (or start
// and stop), and optionally sensor and reason. A period does not include its end,
// and an empty cell leaves it open.
//
// Stamps that name no zone are read in the zone of the data that they clean.
// Loader.Zone sets another.
func LoadExclusions(ctx context.Context, path string) (met.Exclusions, error) {
	return Loader{}.LoadExclusions(ctx, path)
}

// LoadExclusions is like the function LoadExclusions, with the options Zone, DateOrder, Sheet, Member and Encoding.
func (l Loader) LoadExclusions(ctx context.Context, path string) (met.Exclusions, error) {
	j, err := l.newJob()
	if err != nil {
		return nil, err
	}
	documents, err := j.openOne(ctx, path)
	if err != nil {
		return nil, err
	}
	for _, document := range documents {
		if s := sheet.FindByHeader(document.Text, hasPeriods); s != nil {
			return j.readExclusions(document, s)
		}
	}
	return nil, fmt.Errorf("%s: found no header with the columns from and to, or start and stop", path)
}

func hasPeriods(header sheet.Row) bool {
	return indexOf(header, fromKeys...) >= 0 && indexOf(header, toKeys...) >= 0
}

func isFlagLog(header sheet.Row) bool {
	return hasPeriods(header) && indexOf(header, sensorKeys...) >= 0
}

func (j *job) readExclusions(document unpack.Document, s *sheet.Scanner) (met.Exclusions, error) {
	header := sheet.Row{Cells: slices.Clone(s.Cells)}
	bounds := [2]int{indexOf(header, fromKeys...), indexOf(header, toKeys...)}
	sensor, reason := indexOf(header, sensorKeys...), indexOf(header, reasonKeys...)
	p := &part{name: document.Name, timeHeader: quoted([]string{header.Cell(bounds[0]), header.Cell(bounds[1])})}
	var exclusions met.Exclusions
	var lines, targets []int // of each exclusion; and for each stamp, twice its exclusion plus 1 if it is the end
	for s.Scan() {
		if isRemark(s.Row) {
			continue
		}
		if s.Width() > len(header.Cells) && reason != len(header.Cells)-1 || s.Cell(bounds[0])+s.Cell(bounds[1]) == "" {
			return nil, p.errorAt(s.Line, "%q is not a period with a start or an end in the columns %s", shorten(s.Text()), p.timeHeader)
		}
		for side, column := range bounds {
			if isMissingWord(s.Cell(column)) {
				continue
			}
			when, ok := timecol.Cell(s.Cell(column))
			if !ok {
				return nil, p.errorIn(s.Line, strconv.Quote(header.Cell(column)), "%q is not a date; write it like 2020-01-31 13:00", shorten(s.Cell(column)))
			}
			p.stamps, p.lines, targets = append(p.stamps, when), append(p.lines, int32(s.Line)), append(targets, 2*len(exclusions)+side)
		}
		exclusions, lines = append(exclusions, met.Exclusion{Sensor: s.Cell(sensor), Reason: s.Cell(reason)}), append(lines, s.Line)
	}
	j.parts = []*part{p}
	order, err := j.dateOrder(false)
	if err != nil {
		return nil, err
	}
	walls, err := j.wallTimes(p, order)
	if err != nil {
		return nil, err
	}
	zones := [2]*time.Location{cmp.Or(j.zone, stamp.FindZone(header.Cell(bounds[0]))), cmp.Or(j.zone, stamp.FindZone(header.Cell(bounds[1])))}
	for i := range exclusions {
		exclusions[i].ByLoggerClock = zones == [2]*time.Location{}
	}
	for i, wall := range walls {
		e, isEnd := &exclusions[targets[i]/2], targets[i]%2 == 1
		zone := cmp.Or(zones[targets[i]%2], zones[0], zones[1], time.UTC)
		if p.stamps[i].Zoned {
			zone, e.ByLoggerClock = stamp.Fixed(int(p.stamps[i].Offset)), false
		}
		moment, _ := (&stamp.WallClock{Zone: zone}).UTC(wall) // a skipped reading still bounds a period
		if !isEnd {
			e.From = time.Unix(moment, 0).UTC()
		} else if e.To = time.Unix(moment, 0).UTC(); !e.To.After(e.From) {
			return nil, p.errorAt(lines[targets[i]/2], "the period ends at %s, which is not after its start; the end itself is not excluded", formatTime(wall))
		}
	}
	return exclusions, nil
}
