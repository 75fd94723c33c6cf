# An agreement in the European manner. It is an example to edit, and no statement of the law.
# Lengths are minutes or H:MM. docs/agreements.md explains every key.
format: partita-rules/2
rules:
  min_layover: 3          # a bus waits at least this long after a trip,
  layover_percent: 8      # or this share of the trip's running time if that is more
  max_layover: 50         # rather than wait longer, it goes to the depot
  sign_on: 15
  sign_off: 10
  rest_layover: 20        # a wait this long is a break, with the bus parked
  continuous_driving:     # after 4:30 at the wheel: 45 minutes, or 15 and then 30
    max: "4:30"
    pauses: [[45], [15, 30]]
  meal:                   # a day of over six hours has half an hour to eat
    after_spread: "6:00"
    length: 30
    earliest: "1:30"      # it begins between these times after signing on
    latest: "6:00"
  duty_types:
    - name: part-time
      min_pieces: 1       # a piece is a stretch on one bus
      pieces: 2
      min_piece: 20
      max_piece: "5:00"
      min_break: 5        # between two pieces, less the walk
      max_break: 30
      max_work: "5:00"
      max_spread: "6:00"  # from signing on to signing off
      max_share: 0.2      # of all duties
      pay:
        minute: 1         # the cost of a paid minute
        guarantee: "4:00" # a shorter day is paid as this
        breaks: [{from: 0, share: 1}]  # every break is paid in full
    - name: straight
      min_pieces: 1
      pieces: 4
      min_piece: 30
      max_piece: "9:00"
      min_break: 5
      max_break: "1:15"
      max_work: "9:20"
      max_driving: "9:00"
      max_spread: "10:20"
      pay:
        minute: 1
        guarantee: "7:00"
        overtime: [{after: "8:00", extra: 0.25}]   # time and a quarter
        breaks: [{from: 0, share: 1}, {from: 30}]  # a break of 30 minutes or more is unpaid
    - name: split
      pieces: 2
      min_piece: "2:00"
      max_piece: "5:30"
      min_break: "2:00"
      max_break: "5:30"
      max_work: "9:00"
      max_driving: "9:00"
      max_spread: "13:00"
      earliest_start: "5:00"  # times of day
      latest_end: "21:00"
      max_share: 0.25
      cost: 30                # an allowance for each such duty
      pay:
        minute: 1
        guarantee: "7:00"
        overtime: [{after: "8:00", extra: 0.25}]
        breaks: [{from: 0, share: 1}, {from: 30}]
costs:                    # in paid minutes
  bus: 300                # each bus, for the day
  duty: 60                # each driver, beside pay
  work_minute: 0
  deadhead_minute: 0.5    # driving with no passengers
  spread_minute: 0
  line_change: 2          # a bus goes on to another line
