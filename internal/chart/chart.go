// Package chart draws charts as SVG, in one style that does not rely on colour.
package chart

import (
	"bytes"
	"cmp"
	"fmt"
	"image/color"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Chart is some series on two axes.
type Chart struct {
	XLabel, YLabel string
	Series         []Series
	// Steps holds each value until the next, and Marks shows the points.
	Steps, Marks bool
	// Clock reads x as minutes after midnight.
	Clock, FromZero bool
	// Width is in points; zero means 440.
	Width float64
}

// Series is a named line.
type Series struct {
	Name   string
	Points plotter.XYs
}

// Add appends a point, unless it is not finite.
func (s *Series) Add(x, y float64) {
	if !math.IsInf(y, 0) && !math.IsNaN(y) {
		s.Points = append(s.Points, plotter.XY{X: x, Y: y})
	}
}

var (
	colours = []color.RGBA{{0, 94, 162, 255}, {196, 84, 0, 255}, {0, 125, 92, 255}, {150, 70, 130, 255}, {60, 60, 60, 255}}
	dashes  = [][]vg.Length{nil, {6, 3}, {2, 2}, {8, 2, 2, 2}, {12, 3}}
	sans    = font.Font{Typeface: "Liberation", Variant: "Sans", Size: 10}
)

// SVG draws the chart as an element that can stand in a page or be a file.
func (c Chart) SVG() (string, error) {
	const usualWidth, height = 440, 210
	p, grid := newPlot(c.XLabel, c.YLabel)
	grid.Vertical.Color, p.Legend.Top = nil, true
	for k, s := range c.Series {
		if err := c.add(p, s, k); err != nil {
			return "", err
		}
	}
	c.scale(p)
	return render(p, cmp.Or(c.Width, usualWidth), height)
}

func newPlot(xLabel, yLabel string) (*plot.Plot, *plotter.Grid) {
	p, grid := plot.New(), plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 225}, color.Gray{Y: 225}
	p.Add(grid)
	p.X.Label.Text, p.Y.Label.Text = xLabel, yLabel
	p.X.Label.TextStyle.Font, p.Y.Label.TextStyle.Font, p.Legend.TextStyle.Font = sans, sans, sans
	p.X.Tick.Label.Font, p.Y.Tick.Label.Font = sans, sans
	return p, grid
}

func render(p *plot.Plot, width, height float64) (string, error) {
	canvas := vgsvg.New(vg.Length(width), vg.Length(height))
	p.Draw(draw.New(canvas))
	var text bytes.Buffer
	if _, err := canvas.WriteTo(&text); err != nil {
		return "", err
	}
	svg := text.String()
	svg = svg[max(strings.Index(svg, "<svg"), 0):]
	return strings.ReplaceAll(svg, "font-family:Liberation Sans", "font-family:Liberation Sans,Arial,sans-serif"), nil
}

func (c Chart) add(p *plot.Plot, s Series, k int) error {
	if len(s.Points) == 0 {
		return nil
	}
	line, marks, err := plotter.NewLinePoints(s.Points)
	if err != nil {
		return err
	}
	line.Color, line.Dashes, line.Width = colours[k%len(colours)], dashes[k%len(dashes)], 1.4
	if c.Steps {
		line.StepStyle = plotter.PostStep
	}
	if p.Add(line); c.Marks || len(s.Points) == 1 {
		marks.Color, marks.Shape = line.Color, draw.CircleGlyph{}
		p.Add(marks)
	}
	if len(c.Series) > 1 {
		p.Legend.Add(s.Name, line)
	}
	return nil
}

func (c Chart) scale(p *plot.Plot) {
	if c.FromZero {
		p.Y.Min = min(p.Y.Min, 0)
	} else if p.Y.Max > p.Y.Min {
		p.Y.Min -= (p.Y.Max - p.Y.Min) / 20 // so that the lowest line is clear of the axis
	}
	if p.Y.Max > p.Y.Min {
		// The legend gets a band of its own.
		p.Y.Max += (p.Y.Max - p.Y.Min) * (0.05 + 0.09*float64(len(c.Series)))
	}
	p.X.Tick.Marker, p.Y.Tick.Marker = plot.TickerFunc(plainTicks), plot.TickerFunc(plainTicks)
	if c.Clock {
		p.X.Tick.Marker = plot.TickerFunc(hourTicks)
	}
}

// plainTicks marks round numbers, with no exponents.
func plainTicks(low, high float64) (ticks []plot.Tick) {
	step := math.Pow(10, math.Floor(math.Log10((high-low)/4)))
	for _, factor := range []float64{5, 2} {
		if (high-low)/(factor*step) >= 3 {
			step *= factor
			break
		}
	}
	decimals := max(int(-math.Floor(math.Log10(step))), 0)
	for k := math.Ceil(low / step); k*step <= high && len(ticks) < 20; k++ {
		ticks = append(ticks, plot.Tick{Value: k * step, Label: Grouped(k*step+0, decimals)})
	}
	return ticks
}

func hourTicks(low, high float64) (ticks []plot.Tick) {
	step := int(high-low)/60/10 + 1
	for hour := int(math.Ceil(max(low, 0) / 60)); float64(60*hour) <= high; hour += step {
		ticks = append(ticks, plot.Tick{Value: float64(60 * hour), Label: fmt.Sprintf("%d:00", hour)})
	}
	return ticks
}

// Grouped writes a number with commas between its thousands.
func Grouped(value float64, decimals int) string {
	text := strconv.FormatFloat(value, 'f', decimals, 64)
	whole, _, _ := strings.Cut(text, ".")
	for at := len(whole) - 3; at > 0 && text[at-1] != '-'; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	return text
}
