# The crossings of bcfishpass, for British Columbia. They have no costs.
aliases:
  barrier_id: [aggregated_crossings_id]
  downstream_id: [barriers_anthropogenic_dnstr, crossings_dnstr]
  passability: [barrier_status]
  # For each species, the first of these that the file has.
  habitat_{species}:
    - "{species}_spawningrearing_belowupstrbarriers_km"
    - "{species}_spawningrearing_km"
    - "{species}_rearing_belowupstrbarriers_km"
    - "{species}_rearing_km"
    - "{species}_spawning_belowupstrbarriers_km"
    - "{species}_spawning_km"
species: [bt, ch, cm, co, pk, sk, st, wct]
alias_units: {habitat: km}
# Patterns of column names. The first that fits decides.
habitat_is:
  net: .*_belowupstrbarriers_.*
  cumulative: (bt|ch|cm|co|pk|sk|st|wct|all|total)_.*_(km|ha)
utm: [utm_zone, utm_easting, utm_northing]
coded: [barrier_status]
values:
  # The words are the province's. 0.5 is fpbrp's choice.
  passability: {BARRIER: 0, POTENTIAL: 0.5, PASSABLE: 1, UNKNOWN: ""}
drops:
  # bcfishpass measures habitat between the other crossings, so these rows' would count twice.
  - column: barrier_status
    words: [PASSABLE, UNKNOWN]
    unless_listed_in: barriers_anthropogenic_dnstr
    why: it is no barrier to bcfishpass, which counts its habitat below
    of_links: true
    habitat_counted: true
  - column: blue_line_key
    differs_from: watershed_key
    unless_habitat: true
    unless_listed_in: barriers_anthropogenic_dnstr
    why: it is on a side channel, where bcfishpass takes nothing for a barrier
    of_links: true
    habitat_counted: true
