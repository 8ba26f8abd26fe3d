"""Compose a grammar with an automaton, and derive the grammars that this needs."""
