"""What every layer shares: errors, limits, files and tables, graphs, fresh names and the cache."""

import time

IMPORTED_AT = time.time_ns()  # the cache trusts no file of gramlog's that has changed since
