"""N-gram models and hidden Markov models, as right-linear grammars."""
