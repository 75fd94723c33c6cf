# Two vans deliver to four shops, each within its hours. A courier would take the last for 70.
format: partita-graph/1
tasks: [{id: a}, {id: b}, {id: c}, {id: d, uncovered: 70}]
resources: [time, load]
vertices:
  - {id: depot, windows: {time: [0, 240], load: [0, 10]}}
  - {id: A, tasks: [a], windows: {time: [30, 60]}}
  - {id: B, tasks: [b], windows: {time: [30, 120]}}
  - {id: C, tasks: [c], windows: {time: [90, 180]}}
  - {id: D, tasks: [d], windows: {time: [0, 100]}}
arcs:
  - {from: depot, to: A, cost: 20, use: {time: 20, load: 4}}
  - {from: depot, to: B, cost: 25, use: {time: 25, load: 3}}
  - {from: depot, to: C, cost: 30, use: {time: 30, load: 5}}
  - {from: depot, to: D, cost: 45, use: {time: 45, load: 2}}
  - {from: A, to: B, cost: 10, use: {time: 25, load: 3}}
  - {from: B, to: A, cost: 10, use: {time: 25, load: 4}}
  - {from: B, to: C, cost: 15, use: {time: 30, load: 5}}
  - {from: C, to: B, cost: 15, use: {time: 30, load: 3}}
  - {from: D, to: C, cost: 20, use: {time: 35, load: 5}}
  - {from: A, to: depot, cost: 20, use: {time: 35}}
  - {from: B, to: depot, cost: 25, use: {time: 40}}
  - {from: C, to: depot, cost: 30, use: {time: 45}}
  - {from: D, to: depot, cost: 45, use: {time: 60}}
paths: [{from: depot, to: depot, cost: 50, max_count: 2}]
