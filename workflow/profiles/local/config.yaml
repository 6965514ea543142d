cores: all
rerun-incomplete: true
# The default scheduler solves a MILP of its own before each round of jobs.
scheduler: greedy
