"""Exact values and formulas. These modules load sympy, so import them only where they are used."""
