import warnings

import pytest

import kurawidgets as kw


@pytest.fixture
def read(tmp_path):
    """Read text or bytes as a file. `read.notes` holds the warnings, except the one about ω."""

    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def read(content, nodes=None, **options):
        if nodes is not None:
            options["nodes"] = write("nodes.csv", nodes)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            net = kw.read_network(write("net.dat", content), **options)
        read.notes = "\n".join(str(w.message) for w in caught if "ω is 0" not in str(w.message))
        return net

    return read
