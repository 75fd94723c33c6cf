# An agreement in the Californian manner. It is an example to edit, and no statement of the law.
# Lengths are minutes or H:MM. docs/agreements.md explains every key.
format: partita-rules/3
rules:
  min_layover: 4          # a bus waits at least this long after a trip,
  layover_percent: 10     # or this share of the trip's running time if that is more
  max_layover: 45         # rather than wait longer, it goes to the depot
  sign_on: 5
  sign_off: 5
  pull_out_check: 10      # to inspect the bus, each time that it leaves the depot
  pull_in_check: 5
  depot_layover: 10       # a bus that goes in stays at least this long
  rest_layover: 30        # a wait this long is a break, with the bus parked
  continuous_work:        # no five and a half hours without a meal, on one bus or several
    max: "5:30"
    pauses: [[30]]
  groups:
    - {types: [straight, tripper], min_share: 0.6}        # of all duties
    - {types: [straight, split], max_mean_spread: "10:30"}
  duty_types:
    - name: tripper
      pieces: 1           # a piece is a stretch on one bus
      min_piece: 20
      max_piece: "5:20"
      max_work: "5:20"
      max_spread: "6:00"  # from signing on to signing off
      max_share: 0.2
      pay:
        minute: 1         # the cost of a paid minute
        guarantee: "3:00" # a shorter day is paid as this
    - name: straight
      min_pieces: 1
      pieces: 2
      min_piece: "1:00"
      max_piece: "10:00"
      min_break: 30       # between two pieces, less the walk
      max_break: "1:00"
      max_work: "9:30"
      max_spread: "10:30"
      pay:
        minute: 1
        guarantee: "8:00"
        overtime: [{after: "8:00", extra: 0.5}]             # time and a half
        breaks: [{from: 0, share: 1}]                       # every break is paid in full
        hours: [{from: "20:00", to: "29:00", extra: 0.08}]  # a night rate, until 5 in the morning
    - name: split
      pieces: 2
      min_piece: "1:30"
      max_piece: "5:30"
      min_break: "1:01"
      max_break: "5:00"
      max_work: "9:30"
      max_spread: "13:00"
      latest_end: "22:00"
      pay:
        minute: 1
        guarantee: "8:00"
        overtime: [{after: "8:00", extra: 0.5}]
        spread_premium: [{after: "10:00", extra: 0.5}]
        premiums: greater                                   # overtime or the spread premium, and not both
        breaks: [{from: "2:00", minutes: -120, share: 1}]   # only the part beyond two hours is paid
costs:                    # in paid minutes
  bus: 300                # each bus, for the day
  duty: 120               # each driver, beside pay
  work_minute: 0
  deadhead_minute: 0.5    # driving with no passengers
  spread_minute: 0
  line_change: 2          # a bus goes on to another line
  piece: 10               # these three favour duties that stay on one bus, and buses that stay out
  pull_out: 10
  walk_minute: 0.25
