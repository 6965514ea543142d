# The study of docs/resident.md. Its lines and barriers are synthetic.
title: Resident trout beside sea-run salmon, on a synthetic river
inventory:
  barriers: resident/barriers.csv
  reaches: resident/lines.geojson
  outlets: resident/outlets.csv
targets: [trout, salmon]
resident: [trout]
budgets: [0, 200k, 400k, 550k]
weightings:
  trout_only: {trout: 1}
  salmon_only: {salmon: 1}
  both: {trout: 1, salmon: 1}
units: {habitat: km, cost: USD}
report: {coast: false, tiles: false}  # the positions are invented
