# A state's request, on the 6,773 real culverts of washington.yaml. The funds, the risks, the costs
# to traffic and the marshes are all invented, to show the methods: use your own. Set the
# environment variable FPBRP_REFERENCE_DATA to the folder that holds washington/culverts.csv.
title: Culverts of western Washington, with invented funds and risks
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
  rules:
    - name: invented risk that a state road washes out
      when: {owner_code: 5, percent_passable: 0%}
      set: {washout_risk: 10}
    - name: invented risk for city and county roads
      when: {owner_code: [1, 2], percent_passable: 0%}
      set: {washout_risk: 2}
    - name: invented days of closure, on city and state roads
      when: {owner_code: [1, 5]}
      set: {days_closed: 10}
    - name: invented marsh
      when: {wria: Nisqually, owner_code: 4}
      set: {added_habitat: 0.5}
funds:  # with no budgets, the budget is their sum
  federal: {amount: 12.5M, where: {owner_code: [1, 2]}, pays_at_most: 80%}  # cities and counties
  state: {amount: 10M, pays_at_most: 85%}
  local: {amount: 2.5M}
effects:
  safety: {column: washout_risk, blank: 0, unit: risk points}
  closures: {column: days_closed, blank: 0, unit: days}
weightings:
  board: {fish: 1, safety: 2, closures: -0.3}
  fish_alone: {fish: 1}
frontier: {criteria: {fish: max, safety: max}, points: 12}
schedule:
  years: 10
  per_year: 2.5M
  discount: 3%
  inflation: 4%
  each_year: {crews: {of: projects, at_most: 30}}
uncertainty:
  draws: 100
  ranges:
    - {cost_factor: [0.5, 1.5], habitat_factor: [0.8, 1.2]}
    - {cost_factor: [0.85, 1.3], shared: true}
  fit_budget: 90%
solver: {gap: 1.0e-4, time_limit: 60}
units: {habitat: km, cost: USD}
