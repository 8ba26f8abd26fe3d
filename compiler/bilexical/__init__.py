"""Clauses for bilexical grammars."""
