"""Compile a PMCFG to clauses over tuples of spans.

component_order -> binary -> empty_components -> earley or bottom_up      clauses, for parsing
component_order -> binary -> blank_spans                                  the same, if much is empty
component_order -> binary -> approximation                                bounds on the best parses
binary -> unordered_earley                                                viable_prefixes
both together                                                             queries
"""

from gramlog.compiler.tuples.clauses import translate
from gramlog.compiler.tuples.queries import translate_for_queries
from gramlog.compiler.tuples.viable_prefixes import prefix_program

__all__ = ["prefix_program", "translate", "translate_for_queries"]
