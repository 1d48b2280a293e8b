package metio

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"hindcast/mcp/metio/internal/sheet"
)

// certainty ranks the grounds for taking a column as a quantity.
type certainty int

const (
	byUnit certainty = iota + 1
	byName
	bySource
	byFirstChoice // of its source
)

// column is what is known of one column of a table.
type column struct {
	index     int
	name      string
	key       string // see keyOf
	remarks   string // the cells under its name, such as its unit and statistic
	group     string // the heading that it shares with its neighbours
	quantity  quantity
	certainty certainty
	notMean   bool    // a deviation, an extreme, a flag or the like
	saysMean  bool    // its header calls it a mean, or measured
	height    float64 // m; NaN when unknown
	seaLevel  bool    // a pressure reduced to sea level
	unit      string  // as the preamble or the source gives it
	// cell takes the value's text from a row, if that is more than reading one
	// cell. A remark is counted in the notes.
	cell func(row *sheet.Row) (text, remark string)
}

// These match the result of sheet.Words.
var (
	notMeanWords = regexp.MustCompile(`\b(std\w*|sd\w?|sig|sigma\w*|dev|devia\w*|var|variance|max\w*|minim\w*|min(wind|ws|sp|temp)\w*|` +
		`gust\w*|gst|t ?m[xn]|peak|hi|high|low|lull|ti|turb|turbulen\w*|flags?|qual\w*|qc|qn|counts?|samples|avail\w*|status|dispersion|` +
		`vert|vertical|z wind|uz|^w \d+|range|shear|veer|error|ratio|code|boe\w*|rafales?|rachas?|raffica|rajada|ecart|desv\w*|stabw)\b|\bet $|` +
		`(max|min|std|stdev|stddev|sd|gusts?|abweichung|spitze|boen?|stoot)\b|最大|最小|标准|极大`)
	otherThings = regexp.MustCompile(`rotor|generator|rpm|current|wave|swell|sound|\b(ship|fan|yaw|pitch|solar|sun|p temp|wet|sst|cpu)\b|^ptemp|` +
		`soil|turf|water|sea surface|dew|chill|feel|apparent|panel|batt|logger|internal|indoor|inside|vapou?r|specific|absolute|` +
		`friction|power density|\bwpd\b|weibull|tendency|boden|taupunkt|^(lat|lon|long|latitude|longitude)\b`)
	meanWords     = regexp.MustCompile(`\b(avg|ave|average|mean|moy\w*|mittel\w*|prom\w*|medi[ao]|gem\w*|measured|observed)\b`)
	towardsWords  = regexp.MustCompile(`\bto dir|\bdir\w* to$|\btowards?\b|\b(blowing|going) to\b`)
	seaLevelWords = regexp.MustCompile(`msl|slp|sea ?level|qnh|qff|altimeter`)
	quantityWords = []struct {
		quantity quantity
		words    *regexp.Regexp
	}{
		{eastward, regexp.MustCompile(`^(wind |\d+ m? ?)?u( \d+( m)?)?( (wind|comp\w*|avg|mean|m s|ms|km h|mph|kt|knots)\b.*)?$|eastward|zonal|^u(grd|wnd|wind)`)},
		{northward, regexp.MustCompile(`^(wind |\d+ m? ?)?v( \d+( m)?)?( (wind|comp\w*|avg|mean|m s|ms|km h|mph|kt|knots)\b.*)?$|northward|meridional|^v(grd|wnd|wind)`)},
		{direction, regexp.MustCompile(`dir\b|\bdir(avg|mean)|direction|direcc|direz|direca|richt|retning|riktning|kierunek|suunta|` +
			`\b(wd|wdr|wdavg|wr|dd|drct|vane|smer|yonu|wind ?(deg|bearing))\b|направлени|风向|風向`)},
		{speed, regexp.MustCompile(`speed|spd|anem|veloc|geschw|snelheid|vitesse|hastighe|vindstyrk|middelvind|predkosc|rychlost|nopeus|` +
			`\b(ws|wsp|wsavg|wsmean|ff|vel|wdsp|sknt|hizi)\b|скорость|风速|風速`)},
		{humidity, regexp.MustCompile(`\b(rh|r?hum|relh)\b|humid|relhum|feuchte|humed|umidit|vochtig|湿度`)},
		{temperature, regexp.MustCompile(`temp\b|temper|temp[cf]\b|\b(tmp[cf]?|tair|air ?tc?)\b|^(t|ta|tt)\b|温度|气温`)},
		{pressure, regexp.MustCompile(`press|baro|druck|druk|presion|\b(pres|slp|mslp|qnh|qff|qfe)\b|^(p|bp|ps|sp)\b|气压`)},
	}
	bareWind = regexp.MustCompile(`^(mean |avg |average )?(wind|vent|viento|vento|vind)( \d+ m?)?( ?(avg|mean|average|m s|ms|km h|kmh|kph|mph|kt|kts|knots))*$`)
)

// These match folded text.
var (
	averagingTime  = regexp.MustCompile(`(^|\D)(2|5|10|15|30)[ -]?min(ute)?s?`)
	heightWithUnit = regexp.MustCompile(`(\d+(?:[.,]\d+)?)[ _]?(?:(ft|feet)|m(?:eters?|etres?|[a-z]{0,2}(?:avg|mean)?))(?:$|[^a-z/])`)
	notAHeight     = regexp.MustCompile(`(\d)[ _]?(?:mph|mps|max|m/s|m s-1)|\d+[ _]?(?:mb|hpa|min|mm)|0[.,]1 ?m`)
	bareHeight     = regexp.MustCompile(`(?:ws|wd|spd|speed|dir|direction|^[uv])[ _]?([1-9]\d{1,2}(?:\.\d+)?)(?:$|[^\d])`)
	statistic      = regexp.MustCompile(`^(avg|mean|average|smp|std|sd|max|min|tot|wvc|ts|rn|-+|=+|m|ft|mm|s|sec|v|volts?|w/m\^?2|utc|` +
		`[ymdhs]{2,4}([-/.: t]+[ymdhs]{2,4})+|\d+(\.\d+)? ?m)$`)
)

var bracketed = regexp.MustCompile(`\s*[(\[（][^)\]）]*[)\]）]`)

// keyOf returns a name's folded letters and digits, without what stands in brackets:
// "sitename" for "Site Name (short)".
func keyOf(name string) string { return sheet.Key(bracketed.ReplaceAllString(name, "")) }

// describe reads what a column's header says of it.
func describe(name, remarks string) column {
	c := column{name: name, key: keyOf(name), remarks: remarks, height: heightIn(name + " " + remarks)}
	words := sheet.Words(name)
	if folded := sheet.Fold(name); averagingTime.MatchString(folded) {
		words = sheet.Words(averagingTime.ReplaceAllString(folded, "$1 "))
	}
	c.notMean = notMeanWords.MatchString(words + " " + sheet.Words(remarks))
	c.saysMean = meanWords.MatchString(words + " " + sheet.Words(remarks))
	c.seaLevel = seaLevelWords.MatchString(words)
	if otherThings.MatchString(words) || unitHeader.MatchString(c.key) {
		return c
	}
	for _, candidate := range quantityWords {
		if candidate.words.MatchString(words) {
			c.quantity, c.certainty = candidate.quantity, byName
			return c
		}
	}
	if bareWind.MatchString(words) {
		c.quantity, c.certainty = speed, byName
	} else if u := unitIn(unknown, remarks+" "+name); u != nil && u.quantity != humidity && (remarks != "" || u.quantity == speed || strings.Contains(words, " ")) {
		c.quantity, c.certainty = u.quantity, byUnit
		if strings.Contains(sheet.Fold(remarks), "avg") && !math.IsNaN(c.height) { // a logger's own word for it
			c.certainty = byName
		}
	}
	return c
}

// heightIn returns the height in m that a header mentions, or NaN.
func heightIn(header string) float64 {
	header = notAHeight.ReplaceAllString(sheet.Fold(header), "$1 ;")
	match := heightWithUnit.FindStringSubmatch(header)
	if match == nil {
		if match = bareHeight.FindStringSubmatch(header); match == nil {
			return math.NaN()
		}
	}
	height, _ := strconv.ParseFloat(strings.Replace(match[1], ",", ".", 1), 64)
	if len(match) > 2 && match[2] != "" {
		height *= foot
	}
	if height <= 0 || height > 2000 {
		return math.NaN()
	}
	return height
}

// isAnnotation reports whether a row gives units or statistics rather than names.
func isAnnotation(row sheet.Row) bool {
	filled, known := 0, 0
	for i := range min(len(row.Cells), 40) {
		cell := strings.TrimLeft(row.Cell(i), "#")
		if cell == "" {
			continue
		}
		filled++
		if len(cell) > 24 {
			continue
		}
		u := exactUnit(unknown, cell)
		if u != nil && u.quantity == speed && len(row.Cells) > 2 && strings.Contains(cell, "/") {
			return true
		}
		if u != nil || statistic.MatchString(strings.Trim(sheet.Fold(cell), "()[]")) {
			known++
		}
	}
	return known > 0 && 2*known >= filled
}

func (c *column) text(row *sheet.Row) (text, remark string) {
	if c.cell != nil {
		return c.cell(row)
	}
	return row.Cell(c.index), ""
}

func namesOf(columns []*column) []string {
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = c.name
	}
	return names
}
