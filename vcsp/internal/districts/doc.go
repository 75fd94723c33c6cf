// Package districts prices a large day in parts, since pricing grows faster than the square of the nodes. The borders
// are new at each request, and each depot is priced by itself. The parts are priced side by side, and merged in order.
//
// The whole day is searched only for a bound, once the districts find little. A proof by relaxed paths searches it at
// every iteration, since duals that have never met the duties which cross borders prove several percent less.
package districts
