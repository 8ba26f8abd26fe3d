"""Compile a context-free grammar to clauses that bit rows can evaluate.

binary -> guards -> clauses        for parsing
viable_prefixes                    for rejections
earley_items                       for traces
"""
