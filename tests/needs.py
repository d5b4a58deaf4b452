import os

import pytest


def require(present, name):
    """Skip a test whose outside program or service is absent. CI must have them all."""
    if present:
        return
    if os.environ.get("CI"):
        pytest.fail(f"{name} is required under CI", pytrace=False)
    pytest.skip(f"{name} is not available")
