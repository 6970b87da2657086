import csv

import pytest


@pytest.fixture
def read(data):
    def rows(name):
        with (data / name).open(newline="") as file:
            return list(csv.DictReader(file))

    return rows
