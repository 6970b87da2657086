import pytest

from tests.operations.rolling import Rolling


@pytest.fixture
def rolling(office):
    """SOF1VGS0 from 2018-03-07, signed off up to the 13th. It rolls into VGM2018 on the 14th."""
    desk = Rolling(office.ws, office.folder)
    desk.start()
    return desk
