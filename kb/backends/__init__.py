"""Other systems: pyDatalog as a second engine, and programs written for Prolog and clingo."""
