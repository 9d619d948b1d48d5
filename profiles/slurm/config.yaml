# snakemake --profile profiles/slurm      (profiles/default applies as well; see docs/cluster.md)
executor: slurm
jobs: 100
latency-wait: 60  # a shared file system can be slow to show a job's output
keep-going: true  # one failure need not waste the other jobs' time in the queue
slurm-init-seconds-before-status-checks: 5  # most jobs take seconds

# The rules declare memory and run time. Add what your cluster asks for:
# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
# slurm-status-command: squeue  # if it has no accounting database
