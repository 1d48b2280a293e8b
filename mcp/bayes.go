package mcp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"hindcast/mcp/met"
	"hindcast/mcp/progress"
)

// BayesNet is Carta's Bayesian network classifier. Its class is the target's
// 1 m/s speed bin, and its attributes are each reference's speed bin and
// direction sector. Missing attributes are summed out exactly.
//
// Model.Histogram gives the mean of the records' posteriors, which is the paper's
// result. The series is a seeded draw from each posterior, in whole m/s.
// The paper uses up to three references; many more spread the counts thin.
type BayesNet struct {
	// Structure says how the attributes depend on each other. The default is K2.
	Structure Structure
	// Sectors is the number of direction sectors, up to 36. The default is 12; 1 ignores direction.
	Sectors int
	// PosteriorMean makes the series each posterior's mean in place of a draw.
	// That lowers the RMSE and shrinks the variance. The histogram stays the same.
	PosteriorMean bool
	// Seed picks the draws. The same seed gives the same series.
	Seed uint64
}

// String names the method and its settings.
func (m BayesNet) String() string {
	name := ownSectorsName(m.Structure.String()+" Bayesian network", m.Sectors)
	if m.PosteriorMean {
		return "mean of " + name
	}
	return seededName(name, m.Seed)
}

func (BayesNet) traits() traits { return traits{manyReferences: true} }

const (
	// smoothing is added to every count.
	smoothing          = 0.5
	mostNetworkSectors = 36
	// fewNetworkRecords is about where the counts of a speed table begin to outweigh its smoothing.
	fewNetworkRecords = 2000
)

func (m BayesNet) train(ctx context.Context, s *sample) (predictor, error) {
	sectors := cmp.Or(m.Sectors, defaultSectors)
	if sectors < 1 || sectors > mostNetworkSectors {
		return nil, fmt.Errorf("the number of sectors is %d: it must be from 1 to %d", sectors, mostNetworkSectors)
	}
	classes, err := binsFor(s.site.Name, s.speed)
	if err != nil {
		return nil, err
	}
	if isConstant(s.speed) {
		return nil, unfit("the speed of %s is constant (%g m/s) over the %d records to fit", s.site.Name, s.speed[0], len(s.speed))
	}
	net := &bayesNetwork{Prior: make([]int, classes), PosteriorMean: m.PosteriorMean, Seed: m.Seed}
	var failures []error
	for i, reference := range s.references {
		x, _, err := s.only(i).pairsAbove(0)
		if err != nil {
			failures = append(failures, err)
			net.Warnings = append(net.Warnings, fmt.Sprintf("%s is left out, because %v.", reference.Name, err))
			continue
		}
		bins, err := binsFor(reference.Name, x)
		if err != nil {
			return nil, err
		}
		net.Attributes = append(net.Attributes, attribute{Station: reference.Name, Reference: i, States: bins})
		if sectors > 1 && reference.Direction != nil {
			net.Attributes = append(net.Attributes, attribute{Station: reference.Name, Reference: i, States: sectors, Sector: true})
		}
	}
	if net.Attributes == nil {
		return nil, errors.Join(failures...)
	}

	records := observations{classes: classes, attributes: net.Attributes}
	for _, speed := range s.speed {
		class := met.SpeedBin(speed)
		records.class = append(records.class, class)
		net.Prior[class]++
	}
	for _, a := range net.Attributes {
		states := make([]int, len(s.rows))
		for k, row := range s.rows {
			states[k] = a.observe(s.frame, row)
		}
		records.states = append(records.states, states)
	}
	parents, err := m.Structure.learn(ctx, records)
	if err != nil {
		return nil, err
	}
	for i := range net.Attributes {
		net.Attributes[i].Parents = parents[i]
		net.Attributes[i].Counts = records.count(i, parents[i], unknown)
	}
	return net, nil
}

// bayesNetwork is a classifier in which the class is a parent of every attribute.
type bayesNetwork struct {
	Prior         []int       `json:"prior"` // records in each class
	Attributes    []attribute `json:"attributes"`
	PosteriorMean bool        `json:"posterior_mean"`
	Seed          uint64      `json:"seed,string"`
	Warnings      []string    `json:"warnings,omitempty"`
}

// attribute is one reference's speed bin or sector.
type attribute struct {
	Station   string `json:"station"`
	Reference int    `json:"reference"`
	Sector    bool   `json:"sector"`
	States    int    `json:"states"`
	Parents   []int  `json:"parents"` // attributes, besides the class
	// Counts runs over the parents' states, then its own, and fastest over the class.
	Counts []int `json:"counts"`
}

// unknown is the state of a missing attribute.
const unknown = -1

// observe puts a speed above any seen in training in the top bin.
func (a attribute) observe(f *frame, row int) int {
	reference := f.references[a.Reference]
	switch speed := reference.Speed[row]; {
	case a.Sector:
		return sectorAt(reference, row, a.States)
	case math.IsNaN(speed):
		return unknown
	default:
		return met.SpeedBin(min(speed, float64(a.States-1)))
	}
}

func (a attribute) String() string {
	if a.Sector {
		return a.Station + " sector"
	}
	return a.Station + " speed"
}

func (n *bayesNetwork) predict(ctx context.Context, f *frame, rows []int) (prediction, error) {
	const stride = 256
	ctx, task := progress.Start(ctx, "Posteriors", len(rows))
	defer task.Finish()
	solver := newInference(n)
	result := prediction{speed: missing(len(rows)), histogram: make(binCounts, len(n.Prior))}
	evidence := make([]int, len(n.Attributes))
	incomplete, beyond := 0, 0
	for k, row := range rows {
		if k%stride == stride-1 {
			task.Add(stride)
		}
		if err := ctx.Err(); err != nil {
			return prediction{}, err
		}
		hasSpeed, tooFast := false, false
		for i, a := range n.Attributes {
			if evidence[i] = a.observe(f, row); !a.Sector && evidence[i] != unknown {
				hasSpeed = true
				tooFast = tooFast || f.references[a.Reference].Speed[row] >= float64(a.States)-0.5
			}
		}
		if !hasSpeed {
			continue
		}
		if slices.Contains(evidence, unknown) {
			incomplete++
		}
		if tooFast {
			beyond++
		}
		posterior, err := solver.posterior(evidence)
		if err != nil {
			return prediction{}, err
		}
		mean := 0.0
		for class, probability := range posterior {
			result.histogram[class] += probability
			mean += probability * float64(class)
		}
		if result.speed[k] = mean; !n.PosteriorMean {
			result.speed[k] = float64(drawFrom(posterior, f.draw(n.Seed, row)))
		}
	}
	result.counts.add("Records with missing attributes, which were summed out", incomplete)
	result.counts.add("Records with a reference speed above any in training, put in its top bin", beyond)
	return result, nil
}

func (n *bayesNetwork) describe() report {
	records := 0
	for _, count := range n.Prior {
		records += count
	}
	var links []string
	for _, a := range n.Attributes {
		for _, parent := range a.Parents {
			links = append(links, fmt.Sprintf("%v → %v", n.Attributes[parent], a))
		}
	}
	r := onePart(records,
		Parameter{Name: "classes", Value: float64(len(n.Prior))},
		Parameter{Name: "attributes", Value: float64(len(n.Attributes))},
		Parameter{Name: "links", Value: float64(len(links))})
	r.notes = []string{fmt.Sprintf("No speed above %d m/s, the campaign's top bin, can be predicted.", len(n.Prior)-1)}
	if links != nil {
		r.notes = append(r.notes, fmt.Sprintf("Links besides those from the class: %s.", strings.Join(links, "; ")))
	}
	if !n.PosteriorMean {
		r.notes = append(r.notes, drawNote)
	}
	r.warnings = slices.Clone(n.Warnings)
	if records < fewNetworkRecords {
		r.warnings = append(r.warnings, fmt.Sprintf("With under %d records the smoothing of the counts dominates, and the posteriors are too wide.", fewNetworkRecords))
	}
	return r
}

func (*bayesNetwork) kind() string { return "bayes net" }
