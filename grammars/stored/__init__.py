"""Grammars as plain data: only builtins, and no name of a class of ours."""
