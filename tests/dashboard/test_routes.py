import pytest

from dashboard.application import create_app
from tests.builders import session


@pytest.fixture
def client(workspace):
    return create_app(workspace).server.test_client()


def test_an_upload_is_stored_by_number_whatever_its_name(client, workspace, tmp_path):
    batch = client.put("/uploads").json["batch"]
    name = "../../évadé.csv"
    assert (
        client.put(f"/uploads/{batch}/0", query_string={"name": name}, data=b"abc").status_code
        == 201
    )
    ((shown, path),) = workspace.uploads.files(batch)
    assert (shown, path.read_bytes(), path.parent.name) == (name, b"abc", batch)
    assert not list(tmp_path.rglob("*.csv"))


def test_an_upload_needs_a_batch_from_this_server(client):
    assert client.put(f"/uploads/{'0' * 32}/0", data=b"abc").status_code == 404
    assert client.put("/uploads/../0", data=b"abc").status_code in (404, 405)
    assert client.post("/uploads").status_code == 405


def test_the_original_downloads_under_a_harmless_name(client, store):
    athlete = store.athletes.add("A")
    store.sessions.add(athlete.id, 'a"\r\nSet-Cookie: x=é.html', b"<script>", [session()])
    with client.get("/sessions/1/original") as response:
        assert (response.data, response.mimetype) == (b"<script>", "application/octet-stream")
        assert response.headers["Content-Disposition"].startswith("attachment")
        assert "Set-Cookie" not in response.headers
    assert client.get("/sessions/2/original").status_code == 404
