// Package buckets finds elementary shortest paths under resources, in a graph with cycles.
//
// # Bucket graph
//
// The range of one resource is cut into buckets, as by Sadykov, Uchoa and Pessoa (2021). A sweep goes through them in
// order, and fills each vertex's cell by pulling labels from the cells before it. A cell's labels are sorted by cost,
// so most arcs are settled by one comparison. A vertex's labels lie in arrays, so dominance is tested eight at a time.
//
// # Heuristic search
//
// One sweep in each direction keeps a few elementary labels in each cell, and tries only the cheapest arcs.
//
// # Exact search
//
// A label remembers only the items in its vertex's neighbourhood, so a sweep finds ng-paths (Baldacci, Mingozzi and
// Roberti, 2011). While the best of those has a cycle, the neighbourhoods grow to forbid it, and the search runs
// again (Martinelli, Pecin and Poggi, 2014). Likewise a resource counts only once a best path has broken it.
//
// Each search begins with small neighbourhoods again, which is several times quicker than keeping those of the last.
// Memories by arc, and testing completion before dominance, were both slower.
//
// Each round is two-way. A forward and a backward sweep run side by side up to a middle bucket. Each then goes on
// past the middle, and keeps only the labels that some label of the other completes to a path below the threshold.
// So a round ends with labels at every level, in both directions, and those are the next round's completion bounds.
//
// # Enumeration
//
// A best-first search, bounded by a backward sweep, lists elementary paths in order of cost. Of two that have the same
// items at the same vertex, it keeps both only if neither dominates (Baldacci, Christofides and Mingozzi, 2008).
package buckets
