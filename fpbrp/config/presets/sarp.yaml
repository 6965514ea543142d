# National Aquatic Barrier Inventory, of the Southeast Aquatic Resources Partnership: the downloads
# of dams, of road crossings, and of both.
aliases:
  barrier_id: [SARPID]
  downstream_id: [DownstreamBarrierSARPID]
  habitat: [TotalUpstreamMiles]  # net, despite its name
  passability: [SARP_Score, Passability, BarrierSeverity]  # the first that a row has
  cost: [CostMean]
  longitude: [lon]
  latitude: [lat]
alias_units: {habitat: mi}
missing: [-1]
coded: [Passability, BarrierSeverity]
values:
  # The words are SARP's. The numbers between 0 and 1 are fpbrp's choice.
  passability:
    Complete barrier: 0
    Partial passability: 0.5
    Partial passability - salmonid: 0.5
    Partial passability - non salmonid: 0.5
    Seasonably passable - salmonid: 0.5
    Seasonably passable - non salmonid: 0.5
    Severe barrier: 0.1
    Significant barrier: 0.3
    Moderate barrier: 0.5
    Minor barrier: 0.7
    Insignificant barrier: 0.9
    No barrier: 1
    Unknown: ""
    Indeterminate barrier: ""
    Likely barrier: ""
    Barrier - unknown severity: ""
    No upstream habitat: ""
    Not applicable (dam): ""
drops:
  - {column: Removed, words: [yes, true, 1], why: it has been removed}
  - {column: HasNetwork, words: [no, false, 0], unless_habitat: true, why: it is off the network, of_links: true}
spared:
  - {column: Invasive, words: [yes, true, 1], why: it holds back invasive species}
kind_below: DownstreamBarrier  # SARP cuts its networks at waterfalls, which no download holds
