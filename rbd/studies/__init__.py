"""One question, asked of many variants of a system: sweeps and uncertainty analysis."""
