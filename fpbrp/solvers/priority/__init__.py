"""The subproblem behind the steps of a priority list."""
