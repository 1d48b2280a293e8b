package mcp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"hindcast/mcp/internal/parallel"
	"hindcast/mcp/met"
)

const (
	defaultSectors       = 12
	defaultSectorRecords = 20
)

// Sectors fits a method once for each direction sector. Sectors are centred on
// north and include their lower edge: the first of 12 is [345°, 15°).
//
// A record without a direction (calm, variable or missing) takes the all-direction fit,
// which is trained on every concurrent record. So does a sector that cannot be fitted.
// The model's table counts both.
type Sectors struct {
	// N is the number of sectors, up to 360. The default is 12.
	N int
	// Method is fitted in each sector. The default is Linear.
	Method Method
	// By is the series whose direction picks the sector. By default each reference
	// is binned by its own, and a method that reads several at once by the first's.
	// Zhang bins by the target's whole record, which exists only in a back-test.
	By *met.Series
	// MinRecords is the fewest records that earn a sector its own fit. The default is 20.
	MinRecords int
}

// orLinear gives a nil inner method its default.
func orLinear(method Method) Method {
	if method == nil {
		return Linear{}
	}
	return method
}

// String names the method and its settings.
func (m Sectors) String() string {
	name := fmt.Sprintf("%v in %s", orLinear(m.Method), counted(cmp.Or(m.N, defaultSectors), "sector"))
	if m.By != nil {
		name += " by " + cmp.Or(m.By.Name, "another series")
	}
	return name
}

func (m Sectors) traits() traits { return orLinear(m.Method).traits() }

func (m Sectors) frozen() (_ Method, err error) {
	if m.By != nil {
		if err := m.By.Validate(); err != nil {
			return nil, fmt.Errorf("the series in Sectors.By: %w", err)
		}
		m.By = &met.Series{
			Site: m.By.Site, Start: m.By.Start, Step: m.By.Step,
			Speed: slices.Clone(m.By.Speed), Direction: slices.Clone(m.By.Direction),
		}
	}
	m.Method, err = freeze(orLinear(m.Method))
	return m, err
}

func checkSectors(n int) error {
	if n < 1 || n > 360 {
		return fmt.Errorf("the number of sectors is %d: it must be from 1 to 360", n)
	}
	return nil
}

func (m Sectors) train(ctx context.Context, s *sample) (predictor, error) {
	inner, n := orLinear(m.Method), cmp.Or(m.N, defaultSectors)
	if err := errors.Join(checkSectors(n), checkSetting("MinRecords", float64(m.MinRecords))); err != nil {
		return nil, err
	}
	if hybrid, ok := inner.(Hybrid); ok {
		// Turned inside out, each reference is binned by its own direction.
		return hybrid.wrapped(func(method Method) Method { m.Method = method; return m }).train(ctx, s)
	}

	inner = withoutDefaultSectors(inner)
	fit := &sectored{Fits: make([]stored, n), Records: make([]int, n), Fallbacks: make([]string, n)}
	directions, err := fit.guideBy(m.By, s)
	if err != nil {
		return nil, err
	}
	if warning := met.SectorWarning(directions, n); warning != "" {
		fit.Warnings = append(fit.Warnings, warning)
	}
	groups, err := fit.group(s.frame, s.rows)
	if err != nil {
		return nil, err
	}
	err = parallel.For(ctx, n+1, inner.traits().userCode, func(job int) (err error) {
		if job == 0 {
			fit.All.predictor, err = train(ctx, inner, s)
			return err
		}
		sector := job - 1
		fit.Records[sector] = len(groups[sector])
		if fewest := cmp.Or(m.MinRecords, defaultSectorRecords); len(groups[sector]) < fewest {
			fit.Fallbacks[sector] = fmt.Sprintf("it has fewer than %d records", fewest)
			return nil
		}
		own, err := train(ctx, inner, s.pick(groups[sector]))
		switch {
		case isUnfit(err):
			fit.Fallbacks[sector] = err.Error()
		case err != nil:
			return fmt.Errorf("sector %s: %w", sectorLabel(sector, n), err)
		default:
			fit.Fits[sector].predictor = own
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if !slices.Contains(fit.Fallbacks, "") {
		fit.Warnings = append(fit.Warnings, "No sector could be fitted, so directions play no part.")
	}
	return fit, nil
}

// sectored is one fit per sector, and one for all directions.
type sectored struct {
	All       stored   `json:"all"`
	Fits      []stored `json:"fits"` // empty where a sector takes the all-direction fit
	Records   []int    `json:"records"`
	Fallbacks []string `json:"fallbacks"` // why it does
	Guide     *guide   `json:"guide,omitempty"`
	Notes     []string `json:"notes,omitempty"`
	Warnings  []string `json:"warnings,omitempty"`
}

// guide is the sector of each row of the series in Sectors.By, or −1.
type guide struct {
	Start   time.Time `json:"start"`
	Sectors []int     `json:"sectors"`
}

// guideBy sets the series to bin by, if any, and returns the directions that will be binned.
func (p *sectored) guideBy(by *met.Series, s *sample) (directions []float64, err error) {
	if by == nil {
		if len(s.references) > 1 {
			p.Notes = []string{fmt.Sprintf("Records are binned by the direction at %s.", s.references[0].Name)}
		}
		return gather(s.references[0].Direction, s.rows), nil
	}
	if by, err = onGrid(withoutCalmPlaceholders(by), spanning(s.grid(), by)); err != nil {
		return nil, fmt.Errorf("the series in Sectors.By: %w", err)
	}
	if by.Direction == nil {
		return nil, errors.New("the series in Sectors.By has no directions")
	}
	p.Guide = &guide{Start: by.Start.UTC(), Sectors: make([]int, by.Len())}
	for row := range p.Guide.Sectors {
		p.Guide.Sectors[row] = sectorAt(by, row, len(p.Fits))
	}
	if by.Name == s.site.Name {
		p.Notes = []string{"Records are binned by the target's own direction, which outside the campaign exists only in a back-test."}
	}
	return by.Direction, nil
}

// group returns the positions in rows that fall in each sector, and last those without a direction.
func (p *sectored) group(f *frame, rows []int) ([][]int, error) {
	n := len(p.Fits)
	if p.Guide == nil {
		return groupBySector(f.references[0], rows, n)
	}
	offset := int(f.start.Sub(p.Guide.Start) / f.step)
	return groupBy(rows, n, func(row int) int {
		if row += offset; row >= 0 && row < len(p.Guide.Sectors) {
			return p.Guide.Sectors[row]
		}
		return -1
	}), nil
}

func groupBySector(s *met.Series, rows []int, n int) ([][]int, error) {
	if s.Direction == nil {
		return nil, fmt.Errorf("%s has no directions, so it cannot be split into sectors", s.Name)
	}
	return groupBy(rows, n, func(row int) int { return sectorAt(s, row, n) }), nil
}

// sectorAt returns −1 for a row that has no direction.
func sectorAt(s *met.Series, row, n int) int {
	if s.Direction == nil {
		return -1
	}
	return met.Sector(s.Direction[row], n)
}

// groupBy returns the positions in rows of each of n groups, and last those whose group is −1.
func groupBy(rows []int, n int, groupOf func(row int) int) [][]int {
	member, sizes := make([]int32, len(rows)), make([]int, n+1)
	for k, row := range rows {
		group := groupOf(row)
		if group < 0 {
			group = n
		}
		member[k] = int32(group)
		sizes[group]++
	}
	groups := make([][]int, n+1)
	for group, size := range sizes {
		groups[group] = make([]int, 0, size)
	}
	for k, group := range member {
		groups[group] = append(groups[group], k)
	}
	return groups
}

func (p *sectored) predict(ctx context.Context, f *frame, rows []int) (prediction, error) {
	groups, err := p.group(f, rows)
	if err != nil {
		return prediction{}, err
	}
	result := prediction{speed: make([]float64, len(rows))}
	for sector, positions := range groups {
		fit, fallback := p.All.predictor, "Records without a direction, given the all-direction fit"
		if sector < len(p.Fits) {
			fallback = "Records in sectors without a fit of their own, given the all-direction fit"
			if own := p.Fits[sector].predictor; own != nil {
				fit, fallback = own, ""
			}
		}
		if len(positions) == 0 {
			continue
		}
		part, err := predict(ctx, fit, f, gather(rows, positions))
		if err != nil {
			return prediction{}, err
		}
		if part.direction != nil && result.direction == nil {
			result.direction = missing(len(rows))
		}
		predicted := 0
		for j, k := range positions {
			if result.speed[k] = part.speed[j]; !math.IsNaN(part.speed[j]) {
				predicted++
			}
			if part.direction != nil {
				result.direction[k] = part.direction[j]
			}
		}
		if fallback != "" {
			result.counts.add(fallback, predicted)
		}
		result.counts.include(part.counts)
		for bin, count := range part.histogram {
			result.histogram.add(bin, count)
		}
	}
	return result, nil
}

func (p *sectored) describe() report {
	r := report{notes: slices.Clone(p.Notes), warnings: slices.Clone(p.Warnings)}
	for sector, fit := range p.Fits {
		label := sectorLabel(sector, len(p.Fits))
		if fit.predictor == nil {
			r.parts = append(r.parts, Part{Sector: label, Records: p.Records[sector]})
			r.notes = append(r.notes, fmt.Sprintf("Sector %s takes the all-direction fit: %s.", label, p.Fallbacks[sector]))
			continue
		}
		// A sector's own notes would drown the table; the all-direction fit's stand for them.
		own := fit.describe()
		own.notes = nil
		r.include(own.inSector(label))
	}
	r.include(p.All.describe().inSector("all"))
	return r
}

func (r report) inSector(label string) report {
	for i, part := range r.parts {
		if r.parts[i].Sector = label; part.Sector != "" {
			r.parts[i].Sector += " / " + part.Sector
		}
	}
	return r
}

func (*sectored) kind() string { return "sectors" }

func sectorLabel(sector, n int) string {
	centre, half := met.SectorCentre(sector, n), 180/float64(n)
	return fmt.Sprintf("%.5g°–%.5g°", met.WrapDirection(centre-half), met.WrapDirection(centre+half))
}
