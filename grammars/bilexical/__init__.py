"""Bilexical context-free grammars, in which each category carries its head word."""
