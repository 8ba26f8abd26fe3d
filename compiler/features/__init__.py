"""Compile a feature grammar to clauses that pass categories as arguments.

For jobs that need plain rules, `exact_rules`, `expansion` and `tested` multiply the grammar out.
`derivable` finds its productive categories. These four write no clauses.
"""
