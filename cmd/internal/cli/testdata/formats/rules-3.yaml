format: partita-rules/3
rules:
  min_layover: 4
  layover_percent: 10
  max_layover: 45
  sign_on: 5
  sign_off: 5
  pull_out_check: 10
  pull_in_check: 5
  depot_layover: 10
  rest_layover: 30
  continuous_work:
    max: "5:30"
    pauses: [[30]]
  pause_totals: [{after_work: 360, shortest: 15, minutes: 30, share: 0.01}]
  groups:
    - {types: [straight, tripper], min_share: 0.6}
    - {types: [straight, split], max_mean_spread: "10:30"}
  duty_types:
    - name: tripper
      pieces: 1
      min_piece: 20
      max_piece: "5:20"
      max_work: "5:20"
      max_spread: "6:00"
      max_share: 0.2
      pay:
        minute: 1
        guarantee: "3:00"
    - name: straight
      min_pieces: 1
      pieces: 2
      min_piece: "1:00"
      max_piece: "10:00"
      min_break: 30
      max_break: "1:00"
      max_work: "9:30"
      max_spread: "10:30"
      pay:
        minute: 1
        guarantee: "8:00"
        overtime: [{after: "8:00", extra: 0.5}]
        breaks: [{from: 0, share: 1}]
        hours: [{from: "20:00", to: "29:00", extra: 0.08}]
    - name: split
      pieces: 2
      min_piece: "1:30"
      max_piece: "5:30"
      min_break: "1:01"
      max_break: "5:00"
      max_work: "9:30"
      max_spread: "13:00"
      latest_end: "22:00"
      max_line_changes: 4
      meal: {after_spread: 360, length: 30}
      pay:
        minute: 1
        guarantee: "8:00"
        overtime: [{after: "8:00", extra: 0.5}]
        spread_premium: [{after: "10:00", extra: 0.5}]
        premiums: greater
        breaks: [{from: "2:00", minutes: -120, share: 1}]
costs:
  bus: 300
  duty: 120
  work_minute: 0
  deadhead_minute: 0.5
  spread_minute: 0
  line_change: 2
  piece: 10
  pull_out: 10
  walk_minute: 0.25
