"""`fpbrp serve`: the live planner. It has no step of the pipeline of its own."""
