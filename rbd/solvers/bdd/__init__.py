"""Binary decision diagrams of cores: variable `orders`, a `program` for each, and their `race`."""
