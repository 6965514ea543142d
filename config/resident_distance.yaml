# The study of resident.yaml, with fish that do not swim far and barriers that nobody has recorded.
# Its lines, barriers, distances and rates are synthetic. See docs/resident.md.
title: Dispersal and unrecorded barriers, on a synthetic river
inventory:
  barriers: resident/barriers.csv
  reaches: resident/lines.geojson
  outlets: resident/outlets.csv
  rivers:
    rules:
      - name: Unsurveyed crossings on the west brook
        when: {name: Synthetic west brook}
        set: {unrecorded_per_km: 0.25, unrecorded_passability: 20%}
targets: [trout, salmon]
resident: [trout]
dispersal: {trout: 8}
budgets: [0, 250k, 400k, 550k]
weightings:
  trout_only: {trout: 1}
  salmon_only: {salmon: 1}
  both: {trout: 1, salmon: 1}
sheets: {budgets: [250k]}
units: {habitat: km, cost: USD}
report: {coast: false, tiles: false}  # the positions are invented
