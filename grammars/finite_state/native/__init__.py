"""The loops over arcs. Symbols are numbers here, and every machine starts at state 0."""
