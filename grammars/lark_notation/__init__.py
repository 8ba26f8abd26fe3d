"""Grammars in the notation of the Lark parser, which parse raw text."""
