"""BNF and EBNF, as in textbooks, ISO 14977 and the specifications of the W3C."""
