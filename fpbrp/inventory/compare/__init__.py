"""Where the input says one thing twice, the two are compared."""
