"""From a checked inventory to topology, habitat and the arrays that solvers take."""
