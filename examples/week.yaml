format: partita-week/1
name: Harbour Town, 2025
days:   # files are named from this one's folder
  - {weekdays: [mon, tue, wed, thu, fri], instance: day.json, schedule: schedule.json}
  - {weekdays: [sat, sun], instance: weekend.json, schedule: weekend-schedule.json}
roster:
  min_rest: "11:00"
  start_change_minute: 0.25   # drivers prefer steady times
  open_duty: 600              # a duty that is left to a spare driver costs this and its pay
  line_types:
    - {name: full-time, days: 5, off_together: 2, max_work: "45:00", guarantee: "37:30", cost: 600}
    - {name: part-time, min_days: 2, days: 4, off_together: 2, max_work: "30:00", cost: 500, max_share: 0.4}
