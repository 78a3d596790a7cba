"""Real programs that tests drive."""

import os
import shutil

import pytest


def missing(reason):
    """CI installs every peer, so there a missing one is a failure and not a skip."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def require(*names):
    """Gives the path of a program that has any of these names."""
    search = os.pathsep.join([os.environ.get("PATH", ""), "/usr/sbin"])
    found = (shutil.which(name, path=search) for name in names)
    return next(filter(None, found), None) or missing(f"{names[0]} is not installed")
