"""What every reader and writer uses: words, labels, weights, and the checks of a list of rules."""
