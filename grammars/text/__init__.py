"""Find where the terminals of a grammar match: in words, in letters, or in raw text."""
