"""Weighted Datalog: the derivations of a goal as a forest, and their values."""
