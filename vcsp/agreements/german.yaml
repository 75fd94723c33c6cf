# An agreement in the German manner. It is an example to edit, and no statement of the law.
# Lengths are minutes or H:MM. docs/agreements.md explains every key.
format: partita-rules/3
rules:
  min_layover: 3          # a bus waits at least this long after a trip,
  layover_percent: 8      # or this share of the trip's running time if that is more
  max_layover: 50         # rather than wait longer, it goes to the depot
  sign_on: 5
  sign_off: 5
  pull_out_check: 12      # to inspect the bus, each time that it leaves the depot
  pull_in_check: 6
  depot_layover: 5        # a bus that goes in stays at least this long
  rest_layover: 15        # a wait this long is a break, with the bus parked
  continuous_driving:     # after 4:30 at the wheel: 30 minutes, or twice 20, or three times 15
    max: "4:30"
    pauses: [[30], [20, 20], [15, 15, 15]]
  pause_totals:           # in pauses of a quarter of an hour or more
    - {after_work: "6:00", shortest: 15, minutes: 30}
    - {after_work: "9:00", shortest: 15, minutes: 45}
  groups:
    - {types: [block-break, one-sixth], max_mean_work: "8:00"}
  duty_types:
    - name: part-time
      pieces: 1           # a piece is a stretch on one bus
      min_piece: 20
      max_piece: "5:30"
      max_work: "5:00"
      max_spread: "6:00"  # from signing on to signing off
      max_share: 0.2      # of all duties
      pay:
        minute: 1         # the cost of a paid minute
        guarantee: "4:00" # a shorter day is paid as this
        overtime: &overtime [{after: "8:00", extra: 0.25}]  # time and a quarter
        hours: &night                                       # a quarter more before 6:00 and after 21:00
          - {from: "0:00", to: "6:00", extra: 0.25}
          - {from: "21:00", to: "30:00", extra: 0.25}
        breaks: &breaks [{from: 0, share: 1}, {from: 15}]   # a break of 15 minutes or more is unpaid
    - name: block-break
      min_pieces: 1
      pieces: 3
      min_piece: 45
      max_piece: "9:30"
      min_break: 15       # between two pieces, less the walk
      max_break: "1:15"
      max_work: "9:20"
      max_driving: "9:00"
      max_spread: "10:20"
      pay: &full-time {minute: 1, guarantee: "7:00", overtime: *overtime, hours: *night, breaks: *breaks}
    - name: one-sixth     # short pauses will do, if they add up to a sixth of the driving
      min_pieces: 1
      pieces: 2
      min_piece: 45
      max_piece: "9:30"
      min_break: 10
      max_break: 30
      max_work: "9:00"
      max_spread: "10:00"
      continuous_driving: {max: "4:30", pauses: [[10]]}  # these two replace the agreement's
      pause_totals: [{shortest: 10, share: 0.166666}]  # a sixth; 0.1667 would be more
      pay: *full-time
    - name: split
      pieces: 2
      min_piece: "2:00"
      max_piece: "5:30"
      min_break: "2:00"
      max_break: "5:00"
      max_work: "9:00"
      max_spread: "13:00"
      max_share: 0.2
      cost: 30            # an allowance for each such duty
      pay: *full-time
costs:                    # in paid minutes
  bus: 300                # each bus, for the day
  duty: 60                # each driver, beside pay
  work_minute: 0
  deadhead_minute: 0.5    # driving with no passengers
  spread_minute: 0
  line_change: 2          # a bus goes on to another line
  piece: 10               # these three favour duties that stay on one bus, and buses that stay out
  pull_out: 10
  walk_minute: 0.25
