format: partita-graph/1
tasks: [{id: a}, {id: b, uncovered: 500}]       # each is covered once, or left out at that price
resources: [time, stint]
vertices:
  - {id: out}
  - {id: A, tasks: [a], windows: {time: [60, 90], stint: [0, 240]}}
  - {id: in, windows: {time: [0, 600]}}
arcs:
  - {from: out, to: A, cost: 15, use: {time: 15, stint: 15}}
  - {from: A, to: in, cost: 20, use: {time: 50, stint: 20}, reset: [stint]}
paths: [{from: out, to: in, cost: 100, min_count: 1, max_count: 25}]     # one entry for each kind
