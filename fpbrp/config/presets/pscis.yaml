# British Columbia's Provincial Stream Crossing Information System.
# It has no downstream ids, habitat or costs: give river lines, or join a table that has them.
aliases:
  barrier_id: [stream_crossing_id]
  passability: [current_barrier_result_code, barrier_result_code]  # the first that a row has
  date: [assessment_date]
carried: [habitat_value_code, habitat_value_desc]  # a rating in words, and no amount of habitat
utm: [utm_zone, utm_easting, utm_northing]
coded: [current_barrier_result_code, barrier_result_code]
values:
  # The words are the province's. 0.5 is fpbrp's choice.
  passability: {BARRIER: 0, POTENTIAL: 0.5, PASSABLE: 1, UNKNOWN: ""}
repeats: latest
same_day: []
