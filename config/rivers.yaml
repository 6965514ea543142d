# The study of docs/tutorial.md. Its lines and barriers are synthetic.
title: From lines and points, on a synthetic river
inventory:
  barriers: tutorial/barriers.csv
  reaches: tutorial/lines.geojson
  outlets: tutorial/outlet.csv
  rivers:
    snap_tolerance: 50
    suitability:
      salmon: {gradient: [[0, 0.5], [0.01, 1], [0.04, 1], [0.1, 0]]}
    limits:
      salmon: {gradient: {over: 0.12}}
targets: [salmon]
budgets: [0, 100k, 250k, 500k]
indices: [iic, bci, c]
longest_open: [100k, 250k]
priorities: true
units: {habitat: km, cost: USD}
report: {coast: false, tiles: false}  # the positions are invented
