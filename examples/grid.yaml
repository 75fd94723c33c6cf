# Which settings solve the relaxation soonest? Files are named from this one's folder.
format: partita-sweep/1
command: relax
generate:
  - {trips: 20, segments: 4}
seeds: [1, 2]
method: [dca, multiphase]
gamma: [3, 12]
settings:
  time_limit: 60s
