import os

import pytest

# Tests make, and drop, databases of their own on this server.
POSTGRES_URL = os.environ.get("RISKARTA_TEST_POSTGRES", "postgres://127.0.0.1/postgres")


def require(present, name):
    """Skip a test whose outside program or service is absent. CI must have them all."""
    if present:
        return
    if os.environ.get("CI"):
        pytest.fail(f"{name} is required under CI", pytrace=False)
    pytest.skip(f"{name} is not available")
