# Pandera schema of the projects table. A column's description is the mend shown with an error.
schema_type: dataframe
checks:  # defined in fpbrp/inventory/validate/link_checks.py
  unique_ids: {key: [barrier_id, project_id]}
  links_exist: {link: barrier_id, to: barriers.barrier_id}
columns:
  barrier_id:
    description: Give the id of the barrier at which the project would be built.
    nullable: false
  project_id:
    description: Give the project a name, such as removal or fishway.
    nullable: false
  cost:
    description: Give the project's cost, as a number of 0 or more.
    nullable: false
    in_range: {min_value: 0, max_value: 1.0e+18}
  ^(post_|post_downstream_)passability(_.+)?$:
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
