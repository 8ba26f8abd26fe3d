"""Rewrites from one program to another, of which the engine knows nothing."""
