"""`make test` samples the slow checks, and `make thorough` runs them whole."""

import os

THOROUGH = bool(os.environ.get("LEVERMAN_THOROUGH"))
ROUNDS = 20 if THOROUGH else 1
