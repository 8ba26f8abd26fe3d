"""From a grammar to Datalog: binary rules, lookahead, clauses, and composition with automata."""
