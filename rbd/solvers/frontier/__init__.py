"""Two-terminal reliability by a sweep that remembers only how its frontier is connected."""
