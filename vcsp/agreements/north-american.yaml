# An agreement in the North American manner. It is an example to edit, and no agency's own.
# Lengths are minutes or H:MM. docs/agreements.md explains every key.
format: partita-rules/2
rules:
  min_layover: 4          # a bus waits at least this long after a trip,
  layover_percent: 10     # or this share of the trip's running time if that is more
  max_layover: 40         # rather than wait longer, it goes to the depot
  sign_on: 10             # report time
  sign_off: 5             # turn-in time
  meal:                   # a day of over six hours has half an hour to eat
    after_spread: "6:00"
    length: 30
    earliest: "2:00"      # it begins between these times after signing on
    latest: "6:00"
  duty_types:
    - name: tripper
      pieces: 1           # a piece is a stretch on one bus
      min_piece: 20
      max_piece: "5:30"
      max_work: "5:30"
      max_spread: "6:00"  # from signing on to signing off
      max_share: 0.15     # of all duties
      pay:
        minute: 1         # the cost of a paid minute
        guarantee: "3:00" # a shorter day is paid as this
    - name: straight
      min_pieces: 1
      pieces: 3
      min_piece: 45
      max_piece: "5:45"
      min_break: 10       # between two pieces, less the walk
      max_break: "1:00"
      max_work: "9:30"
      max_spread: "10:30"
      min_share: 0.55
      pay:
        minute: 1
        guarantee: "8:00"
        overtime: [{after: "8:00", extra: 0.5}]  # time and a half
        breaks: [{from: 0, share: 1}]            # every break is paid in full
    - name: split
      pieces: 2
      min_piece: "1:30"
      max_piece: "5:45"
      min_break: "1:01"
      max_break: "5:00"
      max_work: "9:30"
      max_spread: "13:00"
      latest_end: "22:00" # a time of day
      pay:                # with no row for breaks, they are unpaid
        minute: 1
        guarantee: "8:00"
        overtime: [{after: "8:00", extra: 0.5}]
        spread_premium: [{after: "10:30", extra: 0.5}]
costs:                    # in paid minutes
  bus: 300                # each bus, for the day
  duty: 120               # each driver, beside pay
  work_minute: 0
  deadhead_minute: 0.5    # driving with no passengers
  spread_minute: 0
  line_change: 2          # a bus goes on to another line
