format: partita-sweep/2
command: solve
instances: [instance-1.json]
rules: [own, european]
days_per_year: [250]
