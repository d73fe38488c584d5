"""What a system is made of. Parts are immutable and validated, and compute nothing."""
