"""Meanings: lambda terms in NLTK's notation, their reduction and their types."""
