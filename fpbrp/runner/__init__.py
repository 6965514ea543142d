"""The only part of the library that knows of Snakemake."""
