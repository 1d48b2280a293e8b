package mcp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"hindcast/mcp/met"
)

func TestBayesNetPosteriorByHand(t *testing.T) {
	// Class 0 has 6 records, 5 of them with the reference at 0. Class 1 has 4, one of them so.
	study := pairStudy([]float64{0, 0, 0, 0, 0, 1, 0, 1, 1, 1, 7}, []float64{0, 0, 0, 0, 0, 0, 1, 1, 1, 1}, nil)
	odds := func(ofZero, ofOne float64) float64 { return 4.5 * (ofOne + 0.5) / 5 / (6.5 * (ofZero + 0.5) / 7) }
	low, high := odds(5, 1)/(1+odds(5, 1)), odds(1, 3)/(1+odds(1, 3))
	model := fitted(t, study, BayesNet{PosteriorMean: true})
	wantColumn(t, "means", gather(model.LongTerm().Speed, []int{0, 5, 10}), []float64{low, high, high}, 1e-12)
	wantMention(t, model.String(), "put in its top bin: 1.", "smoothing")

	share := (6*low + 5*high) / 11
	for _, method := range []Method{BayesNet{}, Sectors{N: 1, MinRecords: 1, Method: BayesNet{}}} {
		wantColumn(t, "histogram", succeeds(fitted(t, study, method).Histogram()).Share, []float64{1 - share, share}, 1e-12)
		study.References[0].Direction = missing(11)
	}
}

// chainStudy has references that each copy the one before, with an error of their own.
func chainStudy() Study {
	random := rand.New(rand.NewPCG(7, 8))
	speeds := tabulate(5000, func(int) float64 { return float64(random.IntN(4)) })
	study := Study{Target: hourlySeries("Site", speeds, nil)}
	for _, name := range []string{"A", "B", "C", "D"} {
		last := speeds
		speeds = tabulate(len(last), func(i int) float64 {
			if random.Float64() < 0.3 {
				return float64(random.IntN(4))
			}
			return last[i]
		})
		study.References = append(study.References, hourlySeries(name, speeds, nil))
	}
	return study
}

func TestBayesNetLearnsAChain(t *testing.T) {
	study := chainStudy()
	copy(study.References[1].Speed, missing(1000))
	for _, structure := range []Structure{K2Structure, TreeStructure} {
		net := fitted(t, Study{Target: study.Target.Between(study.Target.Time(1000), study.Target.End()), References: study.References}, BayesNet{Structure: structure})
		wantMention(t, net.String(), "class: A speed → B speed; B speed → C speed; C speed → D speed.")
		wantMention(t, fitted(t, study, BayesNet{Structure: structure}).String(), "A speed → B speed; B speed → C speed; C speed → D speed.")
	}
}

// Summing out must equal the sum of the joint distribution over every way to fill the gaps.
func TestMissingAttributesAreSummedOutExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	const classes = 3
	net := &bayesNetwork{Prior: []int{5, 9, 2}}
	for i, parents := range [][]int{{}, {0}, {0, 1}, {1}, {3, 2}, {}} {
		net.Attributes = append(net.Attributes, attribute{States: 2 + i%3, Parents: parents})
		for range (observations{classes: classes, attributes: net.Attributes}).cells(i, parents) {
			net.Attributes[i].Counts = append(net.Attributes[i].Counts, random.IntN(20))
		}
	}
	solver := newInference(net)
	var joint func(states []int) []float64
	joint = func(states []int) []float64 {
		sum := make([]float64, classes)
		if gap := slices.Index(states, unknown); gap >= 0 {
			filled := slices.Clone(states)
			for filled[gap] = 0; filled[gap] < net.Attributes[gap].States; filled[gap]++ {
				floats.Add(sum, joint(filled))
			}
			return sum
		}
		copy(sum, solver.prior)
		for _, table := range solver.tables {
			floats.Mul(sum, solver.at(table, states))
		}
		return sum
	}
	for range 500 {
		var evidence []int
		for _, a := range net.Attributes {
			evidence = append(evidence, max(random.IntN(a.States+2)-2, unknown))
		}
		wantColumn(t, "posterior", succeeds(solver.posterior(evidence)), shares(joint(evidence)), 1e-12)
	}
}

func TestBayesNetDrawsFollowThePosteriors(t *testing.T) {
	study, _ := toyStudy(8000)
	model := fitted(t, study, BayesNet{})
	histogram, drawn := succeeds(model.Histogram()), succeeds(model.LongTerm().Histogram())
	for bin, share := range pairedShares(histogram, drawn) {
		if math.Abs(share[0]-share[1]) > 0.01 {
			t.Errorf("bin %d has the shares %v", bin, share)
		}
	}
	means := fitted(t, study, BayesNet{PosteriorMean: true}).LongTerm()
	wantNear(t, "mean", means.Mean(), histogram.Mean(), 1e-9)
	if stat.Variance(means.Speed, nil) >= stat.Variance(model.LongTerm().Speed, nil) {
		t.Error("posterior means vary as much as draws")
	}
}

func TestBayesNetTakesThirtyGappyReferences(t *testing.T) {
	study, site := toyStudy(1000)
	var many []*met.Series
	for i := range 30 {
		reference := study.References[i%3].Clone()
		copy(reference.Speed[30*i:], missing(100))
		copy(reference.Direction[30*i:], missing(100))
		many = append(many, reference)
	}
	study.References = many
	wantSkill(t, fitted(t, study, BayesNet{Structure: TreeStructure}), site)
}
