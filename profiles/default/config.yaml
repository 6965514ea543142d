# Snakemake reads this for every run, and looks for it only here. Others are in workflow/profiles.
rerun-incomplete: true
# fpbrp holds the results folder with a lock of its own, which a dead run gives up.
nolock: true
# The default scheduler solves a MILP of its own before each round of jobs.
scheduler: greedy
# The stages share one process, which imports pandas and Pandera once, and keeps the solvers' own.
force-use-threads: true
# All but source-cache, which would be in the home folder. On a node that is often read-only.
shared-fs-usage:
  - input-output
  - persistence
  - software-deployment
  - software-deployment-cache
  - sources
  - storage-local-copies
