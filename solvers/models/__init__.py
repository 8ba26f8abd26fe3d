"""The value of a meaning in a model: a formula becomes Datalog, and the engine runs it."""
