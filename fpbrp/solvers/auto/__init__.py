"""The method `auto`: price the budget, settle most barriers from the tree, solve the rest."""
