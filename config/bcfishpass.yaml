# The study of docs/bcfishpass.md. The crossings and the costs are synthetic.
title: A synthetic bcfishpass export
inventory:
  barriers: bcfishpass/synthetic_crossings.csv
  preset: bcfishpass
  join:
    - path: bcfishpass/rates.csv
      on: [crossing_feature_type, transport_line_surface_description]
  rules:
    - {name: dams, when: {crossing_feature_type: DAM}, set: {cost: 900k}}
    - {name: railways, when: {crossing_feature_type: RAIL}, set: {cost: 400k}}
    - name: roads
      set: {cost: {per: channel_width, rate: {column: cost_per_m}}}
    - name: never surveyed
      when: {crossing_source: MODELLED CROSSINGS}
      set: {passability: 0.8}
      override: true
budgets: [0, 300k, 400k, 850k, 100%]
units: {cost: CAD}
priorities: true
report: {coast: false, tiles: false}  # the positions are invented
