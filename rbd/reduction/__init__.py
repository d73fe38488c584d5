"""From a model to a plan: fold what is independent, and leave the irreducible cores."""
