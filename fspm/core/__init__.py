"""Fields and their storage, the organ graph, rules, units and random streams."""
