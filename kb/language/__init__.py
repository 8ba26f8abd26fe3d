"""The Datalog language: its terms, its reader and writer, and the checks of safety and strata."""
