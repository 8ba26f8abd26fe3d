"""The Lambek calculus: its lexicons, its proof search, and the marks of natural logic."""
