# snakemake --profile workflow/profiles/slurm        (see docs/how-to/cluster.md)
# Each rule declares its own threads, memory and time.
executor: slurm
jobs: 64
latency-wait: 60   # seconds for a job's files to appear on a network file system

# Where the cluster has no default account or partition:
# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
