// Package isud is the integral simplex using decomposition (isud.go), with its heirs ZOOM (zoom.go) and ISU2D (isu2d.go
// and ivd.go). All three move along the directions of one complementary problem. They depart from their papers so:
//
//   - ISUD gives up on a fractional direction after 20 branches, since those that turn integer do so in the first few.
//   - ZOOM keeps the complementary problem on the solution's partition, so that it stays warm. The refinements add up
//     in the MIP.
//   - ZOOM's Proposition 4 is taken at duals priced against every column, since it is no bound otherwise.
//   - DVD's subproblems run only through the quick phases, and only columns of low degree weigh on the cut, as
//     directions seldom have others.
//   - IVD by reduced costs comes last. A wide gap fixes no column, so the first increments are the columns of low
//     degree among the solution's most wasteful ones.
package isud
