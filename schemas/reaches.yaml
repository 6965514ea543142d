# Pandera schema of the reaches table. A column's description is the mend shown with an error.
schema_type: dataframe
columns:
  reach_id:
    description: Give every reach an id of its own.
    required: false
    nullable: false
  length:
    description: "Give a number of 0 or more, or set 'rivers.lengths: lines' to measure the lines."
    required: false
    nullable: true
    in_range: {min_value: 0, max_value: 1.0e+18}
  ^(width|habitat(_.+)?|quality(_.+)?|unrecorded_per_km(_.+)?|stream_order)$:
    description: Give a number of 0 or more.
    regex: true
    required: false
    nullable: true
    in_range: {min_value: 0, max_value: 1.0e+18}
  ^unrecorded_passability(_.+)?$:
    description: Give a number from 0 to 1, or leave the cell blank for 0.
    regex: true
    required: false
    nullable: true
    in_range: {min_value: 0, max_value: 1}
