# North Atlantic Aquatic Connectivity Collaborative, crossing surveys.
# They have no downstream ids, net habitat or costs: join a table that has them.
aliases:
  barrier_id: [Crossing_Code]
  passability: [Aqua_Pass_Score]
  longitude: [GIS_Longitude]
  latitude: [GIS_Latitude]
  date: [Date_Observed]
missing: [-1]
dates: month_first
repeats: latest  # a crossing has a row for each of its culverts and surveys
same_day: [Date_Last_Updated, Survey_Id]
