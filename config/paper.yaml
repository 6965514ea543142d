# The study of King and O'Hanley (2014), by their own method, on a synthetic state with the size and
# shape of their Maine data. docs/paper.md sets its tables beside theirs.
title: The paper's study, on a synthetic state
inventory:
  synthetic: {size: 6989, seed: 2014, alternatives: false}  # one project a barrier, as in theirs
targets: [salmon]
budgets: [5M, 10M, 15M, 20M, 25M, 50M, 100M, 150M, 300M, 450M, 600M]  # their Table 2
weightings:
  salmon_only: {salmon: 1}
solver:
  method: paper       # their MILP as printed, in cvxpy and HiGHS
  gap: 0.0001         # the default of CPLEX, which they used
  budgets_per_job: 1
  confirm: false      # HiGHS has found these plans itself
table2: true          # beside auto, dp, greedy and rank
units: {habitat: km, cost: USD}
