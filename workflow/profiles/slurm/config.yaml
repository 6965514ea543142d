# Rules work out their own threads, memory and time. See docs/cluster.md to name a partition.
executor: slurm
jobs: 100
local-cores: 2
retries: 2
latency-wait: 60
# As a script, so that the shell which calls sbatch never reads a path as code.
slurm-pass-command-as-script: true
# sacct never sees a job end on a cluster with no accounting database.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 3
seconds-between-status-checks: 3
