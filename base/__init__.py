"""What every layer shares: errors, limits, text files, lark parsers and graph components."""

import time

IMPORTED_AT = time.time_ns()  # the cache trusts no file of gramlog's that has changed since
