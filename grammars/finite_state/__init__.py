"""Weighted automata over words, and where they come from: AT&T text, patterns and edits."""
