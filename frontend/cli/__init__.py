"""The command line. Each command parses flags, calls the public API and prints."""
