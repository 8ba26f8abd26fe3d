"""Compose a grammar with an automaton."""
