"""Compile a PMCFG to clauses over tuples of spans.

productions -> arrangement -> binary -> emptiness -> earley or bottom_up       parsing
productions -> binary -> dotted                                                prefixes
both roads together                                                            plain, for queries
"""

from gramlog.compiler.tuples.clauses import translate
from gramlog.compiler.tuples.queries import translate_for_queries
from gramlog.compiler.tuples.viable_prefixes import prefix_program

__all__ = ["prefix_program", "translate", "translate_for_queries"]
