package graph

import (
	"fmt"
	"io"
	"math"

	"github.com/partita-solver/partita/internal/files/document"
	"github.com/partita-solver/partita/internal/files/textfile"
)

const modelFormat, solutionFormat = "partita-graph/1", "partita-paths/1"

type modelFile struct {
	Format    string       `json:"format"`
	Name      string       `json:"name,omitempty"`
	Tasks     []Task       `json:"tasks" required:"true"`
	Resources []string     `json:"resources,omitempty"`
	Rows      []Row        `json:"rows,omitempty"`
	Vertices  []vertexFile `json:"vertices" required:"true"`
	Arcs      []Arc        `json:"arcs"`
	Paths     []Kind       `json:"paths" required:"true"`
}

type vertexFile struct {
	ID    string   `json:"id" required:"true"`
	Tasks []string `json:"tasks,omitempty"`
	// Windows have null for an end that is open.
	Windows map[string][]*float64 `json:"windows,omitempty"`
	Side    map[string]float64    `json:"side,omitempty"`
}

// Read reads a model in JSON or YAML, and checks it.
func Read(r io.Reader) (*Model, error) {
	var f modelFile
	if _, err := document.Read(r, &f, modelFormat); err != nil {
		return nil, err
	}
	m := &Model{Tasks: f.Tasks, Resources: f.Resources, Rows: f.Rows, Arcs: f.Arcs, Paths: f.Paths}
	for _, v := range f.Vertices {
		own := Vertex{v.ID, v.Tasks, make(map[string]Window, len(v.Windows)), v.Side}
		for name, ends := range v.Windows {
			if len(ends) != 2 {
				return nil, fmt.Errorf("vertices[%s]: a window needs two numbers, as in [0, 60]", textfile.Quote(v.ID))
			}
			own.Windows[name] = Window{or(ends[0], 0), or(ends[1], math.Inf(1))}
		}
		m.Vertices = append(m.Vertices, own)
	}
	return m, m.Validate()
}

// WriteJSON writes the model as [Read] takes it.
func (m *Model) WriteJSON(w io.Writer) error {
	f := modelFile{modelFormat, "", m.Tasks, m.Resources, m.Rows, nil, append([]Arc{}, m.Arcs...), m.Paths}
	for _, v := range m.Vertices {
		own := vertexFile{v.ID, v.Tasks, make(map[string][]*float64), v.Side}
		for name, window := range v.Windows {
			own.Windows[name] = []*float64{new(max(window.Low, -largestNumber)), nil}
			if !math.IsInf(window.High, 1) {
				own.Windows[name][1] = &window.High
			}
		}
		f.Vertices = append(f.Vertices, own)
	}
	return document.WriteJSON(w, f)
}

type solutionFile struct {
	Format    string   `json:"format"`
	Cost      float64  `json:"cost"`
	Paths     []Path   `json:"paths" required:"true"`
	Uncovered []string `json:"uncovered"`
}

// ReadSolution reads what [Solution.WriteJSON] wrote. [Model.Check] says whether it solves a model.
func ReadSolution(r io.Reader) (*Solution, error) {
	var f solutionFile
	if _, err := document.Read(r, &f, solutionFormat); err != nil {
		return nil, err
	}
	return &Solution{f.Cost, f.Paths, f.Uncovered}, nil
}

// WriteJSON writes the solution.
func (s *Solution) WriteJSON(w io.Writer) error {
	return document.WriteJSON(w, solutionFile{
		solutionFormat, s.Cost, append([]Path{}, s.Paths...), append([]string{}, s.Uncovered...),
	})
}
