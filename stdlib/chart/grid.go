package chart

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Grid sets figures side by side, in rows of the given number of columns.
// If they all have the same legend, it is shown once.
func Grid(columns int, figures ...*Figure) (*Figure, error) {
	if columns < 1 {
		return nil, fmt.Errorf("a grid needs at least 1 column, not %d", columns)
	}
	if len(figures) == 0 {
		return nil, errors.New("a grid needs at least one figure")
	}
	for i, figure := range figures {
		if err := figure.check(); err != nil {
			return nil, fmt.Errorf("place %d of the grid: %w", i+1, err)
		}
	}
	f := New("", "", "")
	f.panels, f.gridColumns = slices.Clone(figures), min(columns, len(figures))
	if f.gridColumns > 1 {
		f.width = 20 * vg.Centimeter
	}
	return f, nil
}

// shownLegend returns the figure's own legend, after the one that its panels share.
func (f *Figure) shownLegend() Legend {
	if !f.sharesLegend() {
		return f.Legend
	}
	return Legend{Hidden: f.Legend.Hidden, entries: slices.Concat(f.panels[0].Legend.entries, f.Legend.entries)}
}

func (f *Figure) sharesLegend() bool {
	return f.panels != nil && !slices.ContainsFunc(f.panels, func(panel *Figure) bool {
		return panel.Legend.Hidden || !panel.Legend.equal(f.panels[0].Legend)
	})
}

// panelRow is one row of a grid. Its panels leave the same room above and
// below, so that their axes line up.
type panelRow struct {
	panels               []*Figure
	frames               []frame
	above, below, height vg.Length
}

const panelGap = 2 * gap

func (f *Figure) panelWidth(width vg.Length) vg.Length {
	return (width-f.namesRoom(width)+panelGap)/vg.Length(f.gridColumns) - panelGap
}

func (f *Figure) namesRoom(width vg.Length) vg.Length { return min(f.namesWidth, 0.36*width) }

func (f *Figure) rows(width vg.Length) (rows []panelRow) {
	width = f.panelWidth(width)
	for panels := range slices.Chunk(f.panels, f.gridColumns) {
		row := panelRow{panels: panels}
		var body vg.Length
		for _, panel := range panels {
			fr := panel.frame(width, true)
			if f.sharesLegend() {
				fr.legend = panel.panelsLegend(width)
			}
			row.frames = append(row.frames, fr)
			row.above, row.below = max(row.above, fr.above()), max(row.below, fr.below()+gap)
			body = max(body, panel.bodyHeight(width))
		}
		if f.gridColumns > 1 && panels[0].yFit.categories == nil && panels[0].panels == nil {
			body *= 0.75
		}
		row.height = row.above + body + row.below
		rows = append(rows, row)
	}
	return rows
}

// panelsLegend is what a figure still has to show once its own legend has moved to the grid around it.
func (f *Figure) panelsLegend(width vg.Length) legendLayout {
	if !f.sharesLegend() {
		return legendLayout{}
	}
	return f.panels[0].Legend.layOut(width)
}

func (f *Figure) drawPanels(c draw.Canvas) {
	width := f.panelWidth(c.Size().X)
	stretch := c.Size().Y / f.bodyHeight(c.Size().X)
	top := c.Max.Y
	for _, row := range f.rows(c.Size().X) {
		bottom := top - row.height*stretch
		left, names := c.Min.X, f.namesRoom(c.Size().X)
		for i, panel := range row.panels {
			right, placed := left+names+width, *panel
			placed.yFit.namesWidth = names
			placed.drawFramed(draw.Canvas{Canvas: c.Canvas, Rectangle: rectangle(left, bottom, right, top)}, row.frames[i], row.above, row.below)
			left, names = right+panelGap, 0
		}
		top = bottom
	}
}
