"""What a grammar expects as a sentence comes: prefix weights, surprisal and entropy."""
