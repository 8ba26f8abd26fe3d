"""Estimate n-gram models and hidden Markov models from corpora."""
