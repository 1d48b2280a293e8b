//go:build evidence

package mcp

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hindcast/mcp/metio"
	"hindcast/mcp/prerequisite"
)

var evidenceHours = []int{2000, 4500, 7000, 11500}

// stationBacktests makes each KNMI station's record of some years the target of its five nearest.
func stationBacktests(t *testing.T, first, last int) []Study {
	network := succeeds(metio.LoadNetwork(t.Context(), prerequisite.Shared(t, "data/knmi/stations.csv")))
	for i, station := range network.Stations {
		network.Stations[i] = station.Years(first, last)
		network.Stations[i].Height = 10
	}
	var studies []Study
	for _, station := range network.Stations {
		studies = append(studies, Study{station, succeeds(network.Nearest(station, 5))})
	}
	return studies
}

// averages prints the mean of the figures that were added under each label.
type averages struct {
	labels []string
	rows   map[string][][]float64
}

func (a *averages) add(label string, figures ...float64) {
	if a.rows == nil {
		a.rows = map[string][][]float64{}
	}
	a.labels, a.rows[label] = appendNew(a.labels, label), append(a.rows[label], figures)
}

func (a *averages) mean(label string) []float64 {
	sum := make([]float64, len(a.rows[label][0]))
	for _, row := range a.rows[label] {
		floats.AddScaled(sum, 1/float64(len(a.rows[label])), row)
	}
	return sum
}

func (a *averages) print() {
	for _, label := range a.labels {
		fmt.Printf("%-90s %.4f\n", label, a.mean(label))
	}
}

func TestEvidenceZhangCombinations(t *testing.T) {
	var means averages
	chosen := map[string]int{}
	for _, study := range stationBacktests(t, 2011, 2013) {
		r := succeeds(study.SearchCombinations(t.Context(), CombinationSearch{Hours: evidenceHours}))
		for _, row := range r.Spread().Rows {
			means.add(fmt.Sprint("spread in %: ", row[0]), row[3].(float64))
		}
		means.add("distinct best combinations", float64(len(slices.Compact(slices.Sorted(slices.Values(r.Best))))))
		for period := range r.Hours {
			add := func(label string, c Combination) {
				means.add("RMSE and power ratio: "+label, c.RMSE[period], c.Power[0][period]/r.MeasuredPower[0])
			}
			add("best", r.Combinations[r.Best[period]])
			add("picked", r.Combinations[r.Picked[period]])
			for _, c := range r.Combinations {
				if methods := slices.Compact(slices.Clone(c.Hybrid.Methods)); len(methods) == 1 {
					add(methods[0].String(), c)
				}
			}
			for _, method := range r.Combinations[r.Best[period]].Hybrid.Methods {
				chosen[method.String()]++
			}
		}
	}
	means.print()
	fmt.Println("places in the best combinations:", chosen)
}

func TestEvidenceZhangSectors(t *testing.T) {
	var means averages
	for _, study := range stationBacktests(t, 2011, 2013) {
		r := succeeds(study.SearchSectors(t.Context(), SectorSearch{Hours: evidenceHours, ByTarget: true}))
		for _, c := range r.Cases {
			for period, hours := range r.Hours {
				figures := []float64{100 * math.Abs(c.MeanRatio[period]-1), c.VarianceRatio[period], c.RMSE[period], c.Power[0][period] / r.MeasuredPower[0]}
				means.add(fmt.Sprint(c.Method, ", hybrid ", c.Hybrid), figures...)
				if c.Hybrid {
					means.add(fmt.Sprint("hybrids in ", c.Sectors, " sectors"), figures...)
					means.add(fmt.Sprint("hybrids on ", hours, " hours"), figures...)
				}
			}
		}
	}
	fmt.Println("error in the mean in %, variance ratio, RMSE, power ratio")
	slices.Sort(means.labels)
	means.print()
}

func TestEvidenceDiaz(t *testing.T) {
	var means averages
	apart := PowerDensityMethod{Method: SVR{Inputs: SpeedsAndDirections}}
	constant := PowerDensityMethod{Method: apart.Method, Route: ConstantDensity}
	studies := slices.DeleteFunc(stationBacktests(t, 2014, 2014), func(s Study) bool {
		_, err := s.Target.AirDensities()
		return err != nil
	})[:3]
	for _, study := range studies {
		c := succeeds(study.ComparePowerDensity(t.Context()))
		for _, r := range c.Results {
			means.add(r.Score.Method, r.Score.MAE, r.Score.MARE, r.Score.R2, r.Score.MeanRatio)
		}
		i, j := slices.Index(c.MAE.Methods, apart.String()), slices.Index(c.MAE.Methods, constant.String())
		fmt.Printf("%s: mean %.1f W/m²; best %s; apart against constant density, adjusted p %.3f. %s\n",
			c.Target, validMean(c.Measured), c.MAE.Methods[0], c.MAE.Adjusted[i][j], c.MAE.Table().Notes[0])
	}
	fmt.Println("MAE, MARE, R², mean ratio")
	slices.SortFunc(means.labels, func(a, b string) int { return cmp.Compare(means.mean(a)[0], means.mean(b)[0]) })
	means.print()

	for _, whole := range stationBacktests(t, 2014, 2015) {
		if !slices.ContainsFunc(studies, func(s Study) bool { return s.Target.Name == whole.Target.Name }) {
			continue
		}
		study, errors := Study{whole.Target.Years(2014, 2014), whole.References}, []float64{}
		for _, selects := range []bool{false, true} {
			estimate := succeeds(study.PowerDensity(t.Context(), PowerDensityMethod{Method: SVR{Inputs: SpeedsAndDirections, Select: selects}}))
			errors = append(errors, succeeds(estimate.Evaluate(whole.Target)).MAE)
			fmt.Printf("%s in 2015, selection %v: %d inputs kept\n", whole.Target.Name, selects, len(estimate.SubModels[0].Inputs))
		}
		fmt.Printf("MAE without and with: %.2f\n", errors)
	}
}
