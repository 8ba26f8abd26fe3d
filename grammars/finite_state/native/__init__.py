"""The loops over arcs. Symbols are numbers here, and every machine starts at state 0.

This is not OpenFst, so that gramlog installs everywhere with one command, and because rules over an
open alphabet need an arc for any symbol. The tests compare it with foma and OpenFst.
"""
