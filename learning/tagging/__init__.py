"""Tagged corpora in; taggers and their scores out."""
