package batch

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"slices"
	"strings"

	"hindcast/kernel/batch/ipynb"
	"hindcast/mcp/metio/provenance"
)

// DefaultTolerance is the relative difference that Verify allows between two decimal
// numbers. Processors round differently, and iterative fits magnify that.
const DefaultTolerance = 1e-6

// Verify runs the job's notebook afresh. It returns a *Failure if a cell fails, if the
// outputs differ from the stored ones, or if a recorded input has changed.
func Verify(ctx context.Context, job Job, tolerance float64) error {
	if tolerance < 0 || tolerance >= 1 || math.IsNaN(tolerance) {
		return fmt.Errorf("the tolerance is relative, from 0 up to 1, not %v", tolerance)
	}
	data, err := provenance.ReadFile(ctx, job.Path, maxNotebookBytes)
	if err != nil {
		return err
	}
	stored, err := job.parse(data)
	if err != nil {
		return err
	}
	recorded := readRecord(stored)
	if recorded.Format > recordFormat {
		return fmt.Errorf("%s has provenance in format %d, and this Hindcast reads up to %d; use a newer one", job.Path, recorded.Format, recordFormat)
	}
	if !slices.ContainsFunc(stored.Cells, func(c *ipynb.Cell) bool { return c.Count > 0 || len(c.Outputs) > 0 }) {
		return &Failure{Status: 1, Report: job.Path + ` has no stored outputs to verify; "hindcast run -o" writes them`}
	}
	fresh, _ := ipynb.Parse(data)
	r := runner{notebook: fresh, log: job.Stderr}
	if err := r.run(ctx, job.Folder); err != nil {
		return err
	}
	if ctx.Err() != nil {
		return &Failure{Status: 130, Report: "interrupted"}
	}

	findings := append(r.differences(stored, comparer{tolerance}), changedInputs(ctx, recorded.Inputs, r.inputs)...)
	if len(findings) > 0 {
		if recorded.Version != "" && recorded.Version != job.Version {
			findings = append(findings, fmt.Sprintf("It was run with Hindcast %s, and this is %s.", recorded.Version, job.Version))
		}
		return &Failure{Status: 1, Report: job.Path + " does not reproduce:\n" + strings.Join(findings, "\n")}
	}
	cells := 0
	for _, c := range fresh.Cells {
		cells = max(cells, c.Count)
	}
	inputs := fmt.Sprintf("%d recorded inputs are unchanged", len(recorded.Inputs))
	if len(recorded.Inputs) == 0 {
		inputs = "it records no input files"
	}
	fmt.Fprintf(job.Stdout, "%s reproduces: %d cells match within a relative tolerance of %g, and %s\n", job.Path, cells, tolerance, inputs)
	return nil
}

// differences explains the first cell that differs, counts the others, and reports a cell that failed.
func (r *runner) differences(stored *ipynb.Notebook, compare comparer) (findings []string) {
	later := 0
	for i, fresh := range r.notebook.Cells {
		if r.failure != nil && i == r.failed {
			break
		}
		if fresh.Type != "code" || fresh.HasTag(skipTag) {
			continue
		}
		switch difference := compare.outputs(stored.Cells[i].Outputs, fresh.Outputs); {
		case difference == "":
		case len(findings) == 0:
			findings = append(findings, describe(stored, i)+" differs: "+difference)
		default:
			later++
		}
	}
	if later > 0 {
		findings = append(findings, fmt.Sprintf("Later cells that also differ: %d.", later))
	}
	if r.failure != nil {
		findings = append(findings, cellFailure(describe(stored, r.failed)+" fails:\n", r.failure).Report)
	}
	return findings
}

func changedInputs(ctx context.Context, recorded []input, fresh *inputWatcher) (findings []string) {
	for _, in := range recorded {
		if fresh.vouchesFor(in) {
			continue
		}
		switch sum, err := fresh.currentSum(ctx, in.Path); {
		case errors.Is(err, fs.ErrNotExist):
			findings = append(findings, fmt.Sprintf("input %s is missing (cells ran in %s; -C names another folder)", in.Path, fresh.folder))
		case err != nil:
			findings = append(findings, fmt.Sprintf("input %s: %v", in.Path, err))
		case sum != in.SHA256:
			findings = append(findings, fmt.Sprintf("input %s has changed: its SHA-256 was %.12s… and is %.12s…", in.Path, in.SHA256, sum))
		}
	}
	return findings
}
