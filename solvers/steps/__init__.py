"""Parsers that go a step at a time, and what they must remember."""
