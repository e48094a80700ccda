import json
import os
import random
import subprocess

import numpy as np
import pytest


@pytest.fixture(scope="session")
def command():
    """Runs the `mccreight` command that $MCCREIGHT names, and returns its rows of JSON."""
    if "MCCREIGHT" not in os.environ:
        pytest.skip("MCCREIGHT does not name the command")

    def run(*arguments):
        line = [os.environ["MCCREIGHT"], *map(str, arguments)]
        output = subprocess.run(line, check=True, capture_output=True).stdout
        return [json.loads(row) for row in output.splitlines()]

    return run


@pytest.fixture
def rng():
    return random.Random(1976)


@pytest.fixture(scope="session")
def dna():
    """Makes random bases from a length and a seed."""

    def make(length, seed=0):
        picks = np.random.default_rng(seed).integers(0, 4, length, dtype=np.uint8)
        return np.frombuffer(b"ACGT", np.uint8)[picks].tobytes().decode()

    return make
