"""Building the real example inventories from their published sources."""
