import lzma
import shutil

import pytest

from tests.released.printed import HERE, PASSWORD


@pytest.fixture(scope="session")
def specimen_bytes():
    return lzma.decompress((HERE / "specimen" / "workspace.db.xz").read_bytes())


@pytest.fixture
def specimen(cli, specimen_bytes):
    """The command line on a copy of the released workspace, beside the next day's files."""
    cli.db.write_bytes(specimen_bytes)
    shutil.copytree(HERE / "specimen" / "next_day", cli.db.with_name("next_day"))
    shutil.copy(HERE / "specimen" / "snapshot.csv", cli.db.parent)
    cli.use_password(PASSWORD)
    cli.user = "operator"
    return cli
