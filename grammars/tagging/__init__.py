"""Taggers: what each of them can do, and Brill's cascade of rules."""
