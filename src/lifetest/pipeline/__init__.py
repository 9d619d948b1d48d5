"""What the Snakemake workflow needs around the library: job slices, paths and logging."""
