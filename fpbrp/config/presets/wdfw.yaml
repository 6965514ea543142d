# Washington Department of Fish and Wildlife, fish passage inventory.
# It has no downstream ids, net habitat or costs: join a table that has them.
aliases:
  barrier_id: [SiteId]
  passability: [PercentFishPassableCode]
  type: [FeatureType]
  name: [StreamName]
  longitude: [SiteLongitude]
  latitude: [SiteLatitude]
values:
  # The codes look like percentages, and are not.
  passability: {10: 0, 20: 0.33, 30: 0.67, 40: 1, 99: "", Unknown: ""}
