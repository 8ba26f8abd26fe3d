"""Phonology as phonologists write it: ordered rules, and ranked constraints."""
