"""The searches of `auto`: one branch and bound, with a kind of node for each relaxation."""
