"""`python -m gramlog` is the `gramlog` command."""

import sys

from gramlog.cli.main import main

sys.exit(main())
