"""From a target or a budget to a design: allocation, redundancy and spares."""
