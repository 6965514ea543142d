# National Aquatic Barrier Inventory, of the Southeast Aquatic Resources Partnership.
aliases:
  barrier_id: [SARPID]
  downstream_id: [DownstreamBarrierSARPID]
  habitat: [TotalUpstreamMiles]  # net, despite its name
  passability: [SARP_Score]
  cost: [CostMean]
  longitude: [lon]
  latitude: [lat]
alias_units: {habitat: mi}
missing: [-1]
