// Package network is a day as a graph whose paths are duties, with the rows of its master problem.
//
// A trip has a chain of nodes for each fleet that may run it, and the chains share its tasks. Links grow with the
// square of the trips, so they are worked out when asked for. Buses are a stock: one balance row for each run of
// pull-ins and pull-outs replaces dense rows of buses in use. With several fleets there is also a balance row at each
// relief point, since a bus changes driver but not fleet (Huisman, Freling and Wagelmans, 2005).
package network
