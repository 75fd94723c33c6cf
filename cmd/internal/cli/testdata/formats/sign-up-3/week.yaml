format: partita-week/1
days: [{weekdays: [sat, sun], instance: weekend.json, schedule: schedule.json}]
roster: {min_rest: "11:00", line_types: [{name: weekend, min_days: 1, days: 2, cost: 500}]}
