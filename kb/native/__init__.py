"""The native engine: semi-naive evaluation in Cython, with two ways of keeping facts.

`plan` gives chain-shaped clauses to bit rows (`chain_plan`, `chains`, `bit_rows`) and all
others to hash joins (`join_plan`, `joins`, `fact_store`, `symbols`). Planning is in Python.
"""
