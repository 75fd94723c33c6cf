package report

import "io"

// Study is a page of figures and tables, as a sweep gives.
type Study struct {
	Title    string
	Summary  []string
	Sections []Section
}

// Section answers one question.
type Section struct {
	Title      string
	Paragraphs []string
	Figures    []Figure
	Tables     []Table
}

// Write writes the study's page.
func (s Study) Write(w io.Writer) error { return pages.ExecuteTemplate(w, "study.html", s) }
