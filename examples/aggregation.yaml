# Does aggregation pay under an agreement, and at how many classes for each column?
format: partita-sweep/1
command: solve
instances: [../day.json]
rules: [european]
seeds: [1, 2, 3]
method: [standard, multiphase]
classes_per_column: [4, 8]
settings: {gap: 0.05}
