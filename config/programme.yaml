# What a funding programme works from, on the 6,773 real culverts of washington.yaml. Set the
# environment variable FPBRP_REFERENCE_DATA to the folder that holds washington/culverts.csv.
title: A programme for the culverts of western Washington
inventory:
  barriers: ${FPBRP_REFERENCE_DATA}/washington/culverts.csv
  columns:
    barrier_id: site_id
    habitat: habitat_km
    passability: percent_passable
    cost: cost_usd
    region: wria
    longitude: lon
    latitude: lat
  values:
    passability: {Unknown: 0.5}
budgets: [5M, 25M, 50M, 100M, 200M, 300M]
priorities: true
rankings:  # the table holds no agency's score, so two rules of thumb stand in for one
  most_habitat: {column: habitat, highest_first: true}
  cheapest: {column: cost, highest_first: false}
schedule: {years: 10, per_year: 2.5M, discount: 3%, carry_over: true}
surveys: {where: {percent_passable: Unknown}, could_be: [0, 0.33, 0.67, 1], budgets: [25M]}
value:  # an invented value for each km, to show the method: use your own
  per_habitat: {fish: 5k}
  years: 30
  discount: 3%
least_cost: [90% of blocked]
sheets: {budgets: [25M]}
units: {habitat: km, cost: USD}
