"""Plans under limits besides the budget, by `auto` or `milp`."""
