# What would a longer break cost?
format: partita-sweep/2
command: solve
instances: [../feed.json]
rules: [rules.yaml, longer-break.yaml]
days_per_year: [250]
