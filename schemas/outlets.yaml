# Pandera schema of the outlets table. A column's description is the mend shown with an error.
schema_type: dataframe
columns:
  longitude:
    description: Give degrees east, from -180 to 180. For other coordinates, set the file's 'crs'.
    nullable: false
    in_range: {min_value: -180, max_value: 180}
  latitude:
    description: Give degrees north, from -90 to 90. Are longitude and latitude swapped?
    nullable: false
    in_range: {min_value: -90, max_value: 90}
