package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Ranges sets some categories one under another, on an axis that takes in zero. Nothing joins one to the next.
type Ranges struct {
	Label string
	Rows  []Range
}

// Range is a category's value, with a bar from Low to High. Whatever is not finite is left out.
type Range struct {
	Name             string
	Value, Low, High float64
}

// SVG draws the chart as an element that can stand in a page.
func (r Ranges) SVG() (string, error) {
	const width, rowHeight, axisHeight = 520, 19, 45
	p, grid := newPlot(r.Label, "")
	grid.Horizontal.Color, p.X.Min, p.X.Max = nil, 0, 0
	var names plot.ConstantTicks
	for k, row := range r.Rows {
		names = append(names, plot.Tick{Value: -float64(k), Label: shortened(row.Name)})
		// A browser that lacks the font draws a wider one.
		p.Y.Padding = max(p.Y.Padding, 0.7*vg.Length(len([]rune(names[k].Label))))
		if err := row.add(p, -float64(k)); err != nil {
			return "", err
		}
	}
	if p.X.Max == p.X.Min {
		p.X.Max = 1
	}
	p.X.Max += (p.X.Max - p.X.Min) / 20
	p.X.Tick.Marker, p.Y.Tick.Marker = plot.TickerFunc(plainTicks), names
	p.Y.Min, p.Y.Max, p.Y.Tick.Length, p.Y.Width = 0.5-float64(max(len(r.Rows), 1)), 0.5, 0, 0
	return render(p, width, float64(axisHeight+rowHeight*len(r.Rows)))
}

func (r Range) add(p *plot.Plot, y float64) error {
	isFinite := func(x float64) bool { return math.Abs(x) < math.Inf(1) }
	if isFinite(r.Low + r.High) {
		bar, err := plotter.NewLine(plotter.XYs{{X: r.Low, Y: y}, {X: r.High, Y: y}})
		if err != nil {
			return err
		}
		bar.Color, bar.Width = color.RGBA{157, 187, 216, 255}, 8
		p.Add(bar)
	}
	if !isFinite(r.Value) {
		return nil
	}
	dot, err := plotter.NewScatter(plotter.XYs{{X: r.Value, Y: y}})
	if err == nil {
		dot.Color, dot.Shape, dot.Radius = colours[0], draw.CircleGlyph{}, 3.5
		p.Add(dot)
	}
	return err
}

// shortened leaves the axis at least half of the width.
func shortened(name string) string {
	const half = 28
	letters := []rune(name)
	if len(letters) <= 2*half {
		return name + " "
	}
	return string(letters[:half]) + "…" + string(letters[len(letters)-half:]) + " "
}
