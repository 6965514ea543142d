"""From raw files to a checked inventory."""
