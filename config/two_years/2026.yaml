# A year of docs/next_year.md. The river is synthetic.
title: A synthetic river in 2026
inventory: {barriers: barriers_2026.csv}
budgets: [300k]
least_cost: [90% of blocked]
priorities: true
sheets: {budgets: [300k]}
own_plans: {board: [mill, farm, forest]}
units: {habitat: km, cost: USD}
report: {coast: false, tiles: false}  # the positions are invented
