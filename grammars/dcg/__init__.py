"""Definite clause grammars, read as data: their arguments become feature structures."""
