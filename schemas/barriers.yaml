# Pandera schema of the barriers table. A column's description is the mend shown with an error.
schema_type: dataframe
checks:  # defined in fpbrp/inventory/validate/link_checks.py
  unique_ids: {key: [barrier_id]}
  links_exist: {link: downstream_id, to: barrier_id}
  no_loops: {link: downstream_id, to: barrier_id}
columns:
  barrier_id:
    description: Give every barrier an id of its own, and delete rows of notes, units or totals.
    nullable: false
  downstream_id:
    description: Give the id of the next barrier towards the sea, or leave the cell blank at a mouth.
    nullable: true
  ^habitat(_.+)?$:
    description: Give the net habitat up to the next barriers, as a number of 0 or more.
    regex: true
    required: false
    nullable: false
    in_range: {min_value: 0, max_value: 1.0e+18}
  ^quality(_.+)?$:
    description: Give a habitat quality of 0 or more, or leave the cell blank for 1.
    regex: true
    required: false
    nullable: true
    in_range: {min_value: 0, max_value: 1.0e+18}
  ^passability(_.+)?$:
    description: >-
      Give a number from 0 (stops every fish) to 1 (passes every fish), or say in the config
      under inventory.values what this value stands for.
    regex: true
    required: false
    nullable: false
    in_range: {min_value: 0, max_value: 1}
  ^(downstream_|post_|post_downstream_)passability(_.+)?$:
    description: Give a number from 0 to 1, or leave the cell blank for 1.
    regex: true
    required: false
    nullable: true
    in_range: {min_value: 0, max_value: 1}
  ^added_habitat(_.+)?$:
    description: Give the habitat that the project itself adds, or leave the cell blank for none.
    regex: true
    required: false
    nullable: true
    in_range: {min_value: -1.0e+18, max_value: 1.0e+18}
  cost:
    description: Give a cost of 0 or more, or leave the cell blank where there is no project.
    required: false
    nullable: true
    in_range: {min_value: 0, max_value: 1.0e+18}
  longitude:
    description: Give degrees east, from -180 to 180. For other coordinates, set the file's 'crs'.
    required: false
    nullable: true
    in_range: {min_value: -180, max_value: 180}
  latitude:
    description: >-
      Give degrees north, from -90 to 90. Are longitude and latitude swapped? For other
      coordinates, set the file's 'crs'.
    required: false
    nullable: true
    in_range: {min_value: -90, max_value: 90}
  position:
    description: Give a number from 0, at the reach's downstream end, to 1.
    required: false
    nullable: true
    in_range: {min_value: 0, max_value: 1}
  ^downstream_habitat(_.+)?$:
    description: Give the habitat between a first barrier and the sea, as a number of 0 or more.
    regex: true
    required: false
    nullable: true
    in_range: {min_value: 0, max_value: 1.0e+18}
