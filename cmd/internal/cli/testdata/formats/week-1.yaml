format: partita-week/1
days:
  - weekdays: [mon, tue, wed, thu, fri]
    duties:
      - {id: early, type: straight, sign_on: "5:00", sign_off: "13:30", work: 450, paid: 480}
      - {id: late, type: straight, sign_on: "15:00", sign_off: "24:10", work: 500, paid: 510.5}
  - weekdays: [sat, sun]
    duties: [{id: short, type: tripper, sign_on: "8:00", sign_off: "12:00", work: 240, paid: 240}]
roster:
  min_rest: "10:00"
  start_change_minute: 0.25
  line_types:
    - {name: five-day, days: 5, off_together: 2, max_work: "42:00", guarantee: "40:00", cost: 900}
    - {name: part-time, min_days: 1, days: 3, duty_types: [tripper], cost: 260}
