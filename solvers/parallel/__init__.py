"""Run a function over a stream, on threads or on a cluster, with results in order."""
