# Pandera schema of the corrections table. A column's description is the mend shown with an error.
schema_type: dataframe
columns:
  barrier_id:
    description: Give the id of the barrier to correct.
    nullable: false
  column:
    description: Name the column to correct, by your name or fpbrp's.
    nullable: false
  value:
    description: Give the right value, or leave the cell blank to clear it.
    nullable: true
  reason:
    description: Say why the source is wrong. It is kept with the results.
    nullable: false
