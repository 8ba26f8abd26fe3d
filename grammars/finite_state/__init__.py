"""Weighted automata and transducers: their algebra, and the notations that describe them."""
