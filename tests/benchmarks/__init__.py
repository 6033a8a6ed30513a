"""The package beside its peers: run ``python -m tests.benchmarks --help``."""
