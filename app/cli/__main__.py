"""`python -m lama_app.cli` is `lama`."""

import sys

from lama_app.cli import main

sys.exit(main())
