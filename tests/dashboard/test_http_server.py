from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from data.limits import MAX_ARCHIVE_BYTES, MAX_MESSAGE_BYTES
from tests.processes import running


@pytest.mark.slow
def test_only_a_file_for_an_open_batch_may_be_large(workspace):
    batch, size = workspace.uploads.open_batch(), MAX_MESSAGE_BYTES + 1
    with running("serve", "--port", 0) as server:
        port = urlsplit(server.stdout.readline().split()[3]).port

        def status(path, size, body=None):
            with closing(HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
                connection.request("PUT", path, body, {"Content-Length": str(size)})
                return connection.getresponse().status

        assert status(f"/uploads/{batch}/0?name=big.zip", size, bytes(size)) == 201
        # These are refused on their headers: no body is sent.
        assert status(f"/uploads/{batch}/1", MAX_ARCHIVE_BYTES + 1) == 413
        for path in ("/login", f"/uploads/{'0' * 32}/0", "/uploads/../0"):
            assert status(path, size) == 413
    ((name, path),) = workspace.uploads.files(batch)
    assert (name, path.stat().st_size) == ("big.zip", size)
