//go:build evidence

package mcp

import (
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"hindcast/mcp/met"
	"hindcast/mcp/prerequisite"
)

func TestEvidenceBrightwind(t *testing.T) {
	type record struct {
		Start            time.Time
		Speed, Direction gappy
	}
	var peer struct {
		Reference, Target record
		Lines             map[string][]float64
	}
	prerequisite.AskPeer(t, "testdata/brightwind_peer.py", nil, &peer)
	series := func(r record, step time.Duration) *met.Series {
		return &met.Series{Start: r.Start, Step: step, Speed: r.Speed, Direction: r.Direction}
	}
	study := Study{Target: series(peer.Target, 10*time.Minute), References: []*met.Series{series(peer.Reference, time.Hour)}}
	for method, tolerance := range map[Method]float64{
		Linear{}: 1e-10, Linear{ThroughOrigin: true}: 1e-10, Sectors{}: 1e-10, SpeedSort{}: 1e-10,
		Orthogonal{}: 1e-4, // the peer's fit is iterative
	} {
		var got []float64
		for _, part := range fitted(t, study, method).Parts() {
			if part.Sector != "all" {
				got = append(got, part.Value("slope"), part.Value("offset"))
			}
		}
		want := peer.Lines[method.String()]
		wantColumn(t, method.String(), got, want, tolerance)
		t.Logf("%v: %d parameters within %.1e", method, len(got), floats.Distance(got, want, math.Inf(1)))
	}
}

func TestEvidencePgmpy(t *testing.T) {
	study, _ := toyStudy(12_000)
	for _, structure := range []Structure{NaiveStructure, TreeStructure, K2Structure} {
		model := fitted(t, study, BayesNet{Structure: structure, Sectors: 8})
		net, s := model.fit.(*bayesNetwork), model.training
		records := observations{classes: len(net.Prior), attributes: net.Attributes}
		for _, speed := range s.speed {
			records.class = append(records.class, met.SpeedBin(speed))
		}
		var question struct {
			States                     []int
			Columns, Parents, Evidence [][]int
		}
		question.States, question.Evidence = []int{records.classes}, make([][]int, 64)
		for i, a := range net.Attributes {
			var states []int
			for _, row := range s.rows {
				states = append(states, a.observe(s.frame, row))
			}
			records.states = append(records.states, states)
			question.States, question.Parents = append(question.States, a.States), append(question.Parents, a.Parents)
			// Each of the 64 patterns of missing attributes gets one record from outside the campaign.
			for pattern := range question.Evidence {
				state := a.observe(s.frame, 7000+50*pattern)
				if pattern>>i&1 == 1 {
					state = unknown
				}
				question.Evidence[pattern] = append(question.Evidence[pattern], state)
			}
		}
		question.Columns = append([][]int{records.class}, records.states...)
		var peer struct {
			Posteriors [][]float64
			Scores     []float64
			Tree       [][]int
		}
		prerequisite.AskPeer(t, "testdata/pgmpy_peer.py", question, &peer)

		solver, largest := newInference(net), 0.0
		for i, evidence := range question.Evidence {
			posterior := succeeds(solver.posterior(evidence))
			wantColumn(t, "posterior", posterior, peer.Posteriors[i], 1e-12)
			largest = max(largest, floats.Distance(posterior, peer.Posteriors[i], math.Inf(1)))
		}
		for i, parents := range question.Parents {
			wantNear(t, "K2 score", records.scoreK2(i, parents, unknown), peer.Scores[i], 1e-6)
		}
		if structure == TreeStructure && !slices.EqualFunc(question.Parents, peer.Tree, slices.Equal) {
			t.Errorf("the tree is %v, and pgmpy's %v", question.Parents, peer.Tree)
		}
		t.Logf("%v %v: posteriors within %.1e", structure, question.Parents, largest)
	}
}
