# With the stored studies, this synthetic one gives every result file of each release.
inventory:
  barriers: ../../config/tutorial/barriers.csv
  reaches: ../../config/tutorial/lines.geojson
  outlets: ../../config/tutorial/outlet.csv
  rivers: {snap_tolerance: 50}
targets: [salmon]
budgets: [250k]
table2: true
