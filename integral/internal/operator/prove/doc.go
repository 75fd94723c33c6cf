// Package prove is the operators that raise the bound. They work on the region of least bound:
//
//   - [Tighten] estimates and proves it more closely, or splits it where a count is fractional.
//   - [Relaxed] does the same for the relaxed model, on regions of its own.
//   - [Solve] solves its relaxation to the end, where an estimate falls just short of a bound that would round up.
//   - [OverGenerate] closes it by Theorem 4 of Rönnberg and Larsson: it lists every column whose reduced cost is within
//     the gap, and searches those exactly.
//
// Splitting counts is no branch-and-price tree: there are at most a few dozen regions, and pricing never changes.
package prove
