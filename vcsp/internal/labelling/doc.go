// Package labelling prices duties under any agreement, as resource-constrained shortest paths.
//
//   - A node has a vertex only if a piece can begin or end there, or if paths can merge. So a class takes an arc or
//     two.
//   - Duties of one type that sign on at about one time are a band, and are labelled together.
//   - A pass backwards bounds the rest of a duty. It knows the number and lengths of pieces and breaks. Pay is convex,
//     so the pass takes linear functions below it, and limits on work, driving and changes of line enter as Lagrangian
//     terms. Pay by the clock is a potential. Its bounds are whole numbers, rounded down, and those of a vertex at
//     every age and number of pieces are one row, which package minplus updates in vector registers.
//   - A beam keeps the best label in each coarse class of resources. The duties of one wave of bands leave tolls for
//     the next, so that they do not all share the same few trips.
//   - The exact search compares labels on every resource. What it proves of a band holds for as long as no dual rises.
//   - Relaxed paths are those of the completion bounds, which one pass prices exactly. They drop the meal, continuous
//     driving and totals of pauses, and meet the other limits only on each band's mean, by side rows. Column generation
//     over them gives the first bounds.
//
// Package paths cannot serve here: it needs every edge listed, and its bounds know nothing of pieces or pay.
package labelling
