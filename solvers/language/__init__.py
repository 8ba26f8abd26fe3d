"""The sentences of a grammar: generate, rank, sample, compare, repair and translate them."""
