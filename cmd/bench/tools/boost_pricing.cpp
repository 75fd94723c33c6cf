// One exact pricing by Boost Graph's r_c_shortest_paths, for the input that cmd/bench/routing takes.
// Paths are elementary, and a customer that is out of reach counts as visited (Feillet et al., 2004).
#include <bitset>
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/r_c_shortest_paths.hpp>
#include <chrono>
#include <iostream>
#include <tuple>

struct Place { int ready, due; double dual; };
struct Arc { int number, cost, time, load; };
using Graph = boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, Place, Arc>;

struct Route {
  double cost = 0;
  int time = 0, load = 0;
  std::bitset<128> closed;
  bool operator==(const Route& o) const { return time == o.time && cost == o.cost && load == o.load && closed == o.closed; }
  bool operator<(const Route& o) const { return std::tie(time, cost, load) < std::tie(o.time, o.cost, o.load); }
};

int main() {
  int places, arcs, capacity;
  std::cin >> places >> arcs >> capacity;
  Graph g(places);
  for (int v = 0; v < places; v++) std::cin >> g[v].ready >> g[v].due >> g[v].dual;
  for (int k = 0, from, to; k < arcs; k++) {
    Arc a{k, 0, 0, 0};
    std::cin >> from >> to >> a.cost >> a.time >> a.load;
    boost::add_edge(from, to, a, g);
  }
  const int sink = places - 1;
  auto extend = [&](const Graph& g, Route& next, const Route& r, Graph::edge_descriptor e) {
    const int to = boost::target(e, g);
    next.time = std::max(r.time + g[e].time, g[to].ready);
    next.load = r.load + g[e].load;
    if (r.closed[to] || next.time > g[to].due || next.load > capacity) return false;
    next.cost = r.cost + g[e].cost - g[to].dual;
    next.closed.set();
    if (to == sink) next.time = next.load = 0;
    for (auto out : boost::make_iterator_range(boost::out_edges(to, g))) {
      const int then = boost::target(out, g);
      next.closed[then] = r.closed[then] || next.time + g[out].time > g[then].due || next.load + g[out].load > capacity;
    }
    next.closed[sink] = false;
    return true;
  };
  auto dominates = [](const Route& a, const Route& b) {
    return a.cost <= b.cost && a.time <= b.time && a.load <= b.load && (a.closed & ~b.closed).none();
  };
  std::vector<std::vector<Graph::edge_descriptor>> paths;
  std::vector<Route> ends;
  const auto began = std::chrono::steady_clock::now();
  boost::r_c_shortest_paths(g, boost::get(boost::vertex_index, g), boost::get(&Arc::number, g), sink - 1, sink, paths, ends,
                            Route{}, extend, dominates);
  double least = 0;
  for (const Route& r : ends) least = std::min(least, r.cost);
  std::cout << std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - began).count() << " " << least << "\n";
}
