package metio

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"hindcast/mcp/metio/internal/sheet"
)

// valueReader turns the cells of one column into values in a series' units.
type valueReader struct {
	*column
	file       *file
	unit       *unit
	mark       byte // the decimal mark
	low, high  float64
	codes      []float64
	compass    map[string]float64
	signed     bool   // directions run from -180 to 180
	goodSuffix string // the last that spelled the unit
	values     []float64

	// What the notes call the values that are left out.
	marked, impossible string
}

// newValueReader returns nil for a column that is better left out than guessed at.
func (f *file) newValueReader(c *column, mark byte, wind *valueReader) (*valueReader, error) {
	q := quantities[c.quantity]
	r := &valueReader{column: c, file: f, mark: mark, low: q.low, high: q.high, codes: slices.Clone(f.source.codes[c.quantity])}
	for _, code := range f.job.Missing {
		if value, ok := sheet.Number(strings.TrimSpace(code), '.'); ok {
			r.codes = append(r.codes, value)
		}
	}
	if f.saved != nil && f.saved.Unchecked {
		r.low, r.high = math.Inf(-1), math.Inf(1)
	}
	r.marked = fmt.Sprintf("Values of %q marked as missing", c.name)
	if c.quantity == direction {
		r.marked += ", calm or variable"
		r.compass = compassOf(f.Sample, c.index)
		if r.signed = r.isSigned(); r.signed {
			f.job.notes.assume(c.name, "Directions run from -180° to 180°, and 360° is added to the negative ones.")
		}
	}
	r.impossible = fmt.Sprintf("Values of %q dropped as outside %g to %g %s", c.name, q.low, q.high, q.unit)
	if c.quantity == predicted {
		r.unit = exactUnit(humidity, "%")
		return r, nil
	}
	grounds, err := r.findUnit(wind)
	if err != nil {
		return nil, err
	}
	if r.unit == nil {
		f.job.notes.assume("", "Column %q is left out, as its unit is not clear (Loader.%sUnit).", c.name, q.field)
		return nil, nil
	}
	f.job.notes.assume(c.name, "%s is column %q, in %s%s.", q.field, c.name, r.unit, grounds)
	return r, nil
}

var (
	otherSpeedUnit = regexp.MustCompile(`beaufort|\bbft\b|[(\[] ?([a-z]+/[a-z]+|rpm|hz) ?[)\]]`)
	numberAndUnit  = regexp.MustCompile(`^([-+−]?[\d.,]+)\s*(\D.*)$`)
)

// findUnit sets the unit from the best evidence, and says which if that is weak.
func (r *valueReader) findUnit(wind *valueReader) (grounds string, err error) {
	f, q := r.file, r.quantity.measure()
	if r.unit = f.job.units[q]; r.unit != nil {
		return ", as given", nil
	}
	unitRow, _, _ := strings.Cut(r.remarks, "\t")
	for _, text := range []string{unitRow, r.remarks, strings.Join(bracketed.FindAllString(r.name, -1), ""), r.column.unit, r.name, r.suffix(), f.source.units[q]} {
		if r.unit = unitIn(q, text); r.unit != nil {
			return "", nil
		}
	}
	assumed := fmt.Sprintf(", which is assumed (Loader.%sUnit)", quantities[q].field)
	typical := math.NaN()
	if values := r.sampled(-99); len(values) > 0 {
		typical = values[len(values)/2]
	}
	switch q {
	case speed:
		if otherSpeedUnit.MatchString(sheet.Fold(r.name)) || strings.Trim(unitRow, "-") != "" && !statistic.MatchString(sheet.Fold(unitRow)) {
			return "", f.errorIn(f.Header.Line, strconv.Quote(r.name), "the unit in %q is not known; set Loader.SpeedUnit to one of %s",
				strings.TrimSpace(r.name+" "+unitRow), unitNames(speed))
		}
		if r.unit = f.preambleSpeedUnit(); r.unit != nil {
			return ", the unit that the lines above the header mention", nil
		}
		r.unit = exactUnit(speed, "m/s")
	case temperature:
		if 180 < typical && typical < 335 {
			r.unit = exactUnit(q, "K")
		} else if !(typical > 45) && wind.unit.name != "mph" {
			r.unit = exactUnit(q, "°C")
		}
	case pressure:
		for _, name := range []string{"hPa", "Pa", "kPa", "0.1 hPa", "inHg"} {
			if u := exactUnit(q, name); math.IsNaN(typical) || 600 <= u.convert(typical) && u.convert(typical) <= r.high {
				r.unit = u
				break
			}
		}
	case humidity:
		if r.unit = exactUnit(q, "%"); typical <= 1 {
			r.unit.name, r.unit.times = "fractions of 1", 100
			return ", which is assumed", nil
		}
		return "", nil
	default:
		r.unit = exactUnit(direction, "degrees")
		return "", nil
	}
	return assumed, nil
}

// suffix returns the unit that follows the numbers in the column's cells, if any.
func (r *valueReader) suffix() string {
	for _, row := range r.file.Run[:min(len(r.file.Run), 20)] {
		text, _ := r.text(&row)
		if match := numberAndUnit.FindStringSubmatch(text); match != nil && exactUnit(r.quantity, match[2]) != nil {
			return match[2]
		}
	}
	return ""
}

// sampled returns the sampled numbers above a limit that are not codes, in order.
func (r *valueReader) sampled(above float64) []float64 {
	var values []float64
	for _, row := range r.file.Sample {
		text, _ := r.text(&row)
		if value, ok := sheet.Number(text, r.mark); ok && value > above && !slices.Contains(r.codes, value) {
			values = append(values, value)
		}
	}
	slices.Sort(values)
	return values
}

// isSigned tells negative directions from codes such as -99, of which a file has one or two.
func (r *valueReader) isSigned() bool {
	values := slices.Compact(r.sampled(-180))
	return len(values) > 2 && values[2] < 0 && values[len(values)-1] <= 180
}

// read appends the row's value.
func (r *valueReader) read(row *sheet.Row) error {
	text, remark := r.text(row)
	if remark != "" {
		r.note(fmt.Sprintf("Values of %q %s", r.name, remark), row, "")
	}
	value, isNumber := sheet.Number(text, r.mark)
	var err error
	if !isNumber {
		value, err = r.readWord(row, text)
	} else if slices.Contains(r.codes, value) {
		value = math.NaN()
		r.note(r.marked, row, text)
	}
	if value = r.unit.convert(value); r.signed && -180 <= value && value < 0 {
		value += 360
	}
	if value < r.low || value > r.high {
		value = math.NaN()
		r.note(r.impossible, row, text)
	}
	r.values = append(r.values, value)
	return err
}

func (r *valueReader) note(what string, row *sheet.Row, text string) {
	r.file.job.notes.count(what, r.name, place{r.file.base, row.Line, text})
}

// readWord reads a cell that is not a plain number.
func (r *valueReader) readWord(row *sheet.Row, text string) (float64, error) {
	if text == "" {
		return math.NaN(), nil
	}
	word := strings.ToLower(text)
	if angle, ok := r.compass[word]; ok {
		return angle, nil
	}
	if r.quantity == speed && word == "calm" {
		return 0, nil
	}
	if isMissingWord(word) || r.file.job.isMissing(text) || r.quantity == direction && slices.Contains(noDirection, word) {
		r.note(r.marked, row, text)
		return math.NaN(), nil
	}
	if match := numberAndUnit.FindStringSubmatch(text); match != nil {
		value, ok := sheet.Number(match[1], r.mark)
		if ok && r.isOwnUnit(match[2]) {
			return value, nil
		}
	}
	if r.quantity.measure() != speed && r.quantity != direction {
		r.note(fmt.Sprintf("Values of %q dropped as not numbers", r.name), row, text)
		return math.NaN(), nil
	}
	cause := "is not a number"
	if r.quantity == direction {
		cause = "is neither a number nor a compass point of clear meaning"
	}
	return 0, r.file.errorIn(row.Line, strconv.Quote(r.name), "%q %s; if it marks a missing value, add it to Loader.Missing", shorten(text), cause)
}

func (j *job) isMissing(text string) bool {
	return slices.ContainsFunc(j.Missing, func(code string) bool { return strings.EqualFold(strings.TrimSpace(code), text) })
}

func (r *valueReader) isOwnUnit(suffix string) bool {
	if suffix != r.goodSuffix {
		if u := exactUnit(r.quantity, suffix); u == nil || u.name != r.unit.name {
			return false
		}
		r.goodSuffix = suffix
	}
	return true
}
