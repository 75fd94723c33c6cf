# The agreement of rules.yaml, with a break of an hour or more.
format: partita-rules/1
rules:
  min_layover: 0
  max_layover: 30
  sign_on: 10
  sign_off: 10
  max_buses: 4
  duty_types:
    - {name: part-time, pieces: 1, min_piece: 30, max_piece: "4:30", max_work: "4:30", max_spread: "5:00", max_share: 0.5}
    - {name: full-time, pieces: 2, min_piece: 30, max_piece: "4:30", min_break: 60, max_break: "2:00", max_work: "8:00", max_spread: "10:00"}
costs: {bus: 300, duty: 120, work_minute: 0.5, deadhead_minute: 0.25, spread_minute: 0.125}
