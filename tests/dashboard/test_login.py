import io
import re
import time
from urllib.request import ProxyHandler, build_opener

import pytest

from dashboard.access.exposure import Exposure
from dashboard.application import create_app
from data.errors import InputError
from data.store import Store, throttle
from tests.dash_client import log_in
from tests.processes import running

PASSWORD = "a long password"
PAGE = "/_dash-layout"
pytestmark = pytest.mark.usefixtures("quick_hashes")


@pytest.fixture
def app(workspace):
    return create_app(workspace)


@pytest.fixture
def coach(store):
    return store.accounts.add("Coach", "coach", PASSWORD)


def attempt(app, name="Coach", password=PASSWORD, address="127.0.0.1", path="/login", **more):
    form = {"username": name, "password": password}
    client = app.server.test_client()
    return client.post(path, data=form, environ_base={"REMOTE_ADDR": address}, **more)


def test_loopback_is_open_until_there_is_an_account(app, store):
    client = app.server.test_client()
    assert client.get(PAGE).status_code == 200
    store.accounts.add("Ann", "athlete", PASSWORD)
    assert client.get(PAGE).status_code == 401
    assert client.get("/power?athlete=1").location == "/login?next=%2Fpower%3Fathlete%3D1"
    assert client.get("/healthz").status_code == client.get("/assets/base.css").status_code == 200


@pytest.mark.parametrize(
    ("exposure", "request_"),
    [
        (Exposure.configured("0.0.0.0"), {}),
        (Exposure(proxies=1), {}),
        (Exposure(hosts=("club.test",)), {}),
        (Exposure(), {"environ_base": {"REMOTE_ADDR": "192.0.2.7"}}),
        (Exposure(), {"headers": {"X-Forwarded-For": "127.0.0.1"}}),
    ],
)
def test_any_other_way_in_needs_a_login_even_with_no_account(workspace, exposure, request_):
    client = create_app(workspace, exposure).server.test_client()
    assert client.get(PAGE, **request_).status_code == 401


@pytest.mark.parametrize(
    ("exposure", "host", "status"),
    [
        (Exposure(), "localhost:8050", 200),
        (Exposure(), "[::1]:8050", 200),
        (Exposure(), "rebound.test:8050", 400),
        (Exposure(), "localhost.rebound.test", 400),
        (Exposure(bound_openly=True), "192.0.2.7:8050", 200),
        (Exposure(bound_openly=True), "rebound.test", 400),
        (Exposure(hosts=("club.test",)), "Club.test:8443", 200),
    ],
)
def test_only_trusted_host_names_are_answered(workspace, exposure, host, status):
    client = create_app(workspace, exposure).server.test_client()
    assert client.get("/healthz", headers={"Host": host}).status_code == status


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": "http://localhost"}, 200),
        ({"Origin": "http://localhost:81"}, 403),
        ({"Origin": "https://other.test"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
    ],
)
def test_writes_must_come_from_this_site(app, headers, status):
    assert app.server.test_client().put("/uploads", headers=headers).status_code == status


def test_behind_a_proxy_the_cookie_is_secure_and_the_client_is_known(workspace, coach, monkeypatch):
    monkeypatch.setenv("FORMCURVE_HOSTS", "https://club.test/")
    monkeypatch.setenv("FORMCURVE_PROXIES", "1")
    app = create_app(workspace)

    def through(client, password, origin="https://club.test"):
        proxy = {"For": client, "Proto": "https", "Host": "club.test"}
        headers = {f"X-Forwarded-{name}": value for name, value in proxy.items()}
        return attempt(app, password=password, headers=headers | {"Origin": origin})

    for claimed in range(5):
        through(f"10.0.0.{claimed}, 192.0.2.1", "wrong")
    assert through("192.0.2.1", PASSWORD).status_code == 429
    assert through("192.0.2.2", PASSWORD, "http://club.test").status_code == 403
    answer = through("192.0.2.2", PASSWORD)
    assert (answer.location, "Strict-Transport-Security" in answer.headers) == ("/", True)
    assert {"Secure", "HttpOnly", "SameSite=Lax"} <= set(answer.headers["Set-Cookie"].split("; "))


def test_answers_carry_the_security_headers(app):
    headers = app.server.test_client().get("/").headers
    assert "frame-ancestors 'none'" in headers["Content-Security-Policy"]
    assert re.search(r"script-src[^;]*unsafe", headers["Content-Security-Policy"]) is None
    assert (headers["X-Content-Type-Options"], headers["Cache-Control"]) == ("nosniff", "no-store")


def test_the_first_coach_link_works_once(app, store):
    link = f"/setup?token={store.accounts.invitation()}"
    assert attempt(app, path="/setup?token=guess").status_code == 404
    assert "8 to" in attempt(app, password="short", path=link).text
    assert attempt(app, path=link).location == "/"
    assert attempt(app, "Second", path=link).status_code == 404
    assert [(account.name, account.role) for account in store.accounts.all()] == [
        ("Coach", "coach")
    ]


def test_failed_logins_are_throttled_for_a_while(app, coach, monkeypatch):
    assert [attempt(app, password="wrong").status_code for _ in range(6)] == [401] * 5 + [429]
    assert attempt(app, "COACH ").status_code == 429
    assert attempt(app, address="192.0.2.7").status_code == 302
    later = time.time() + throttle.WINDOW_S + 1
    monkeypatch.setattr(time, "time", lambda: later)
    assert attempt(app).status_code == 302
    assert [attempt(app, f"name {n}").status_code for n in range(21)][-2:] == [401, 429]


def test_a_wrong_name_looks_like_a_wrong_password_and_stays_text(app, coach):
    wrong_name, wrong_password = attempt(app, '"><b>'), attempt(app, password="wrong")
    assert wrong_name.text.replace("&#34;&gt;&lt;b&gt;", "Coach") == wrong_password.text


@pytest.mark.parametrize(
    "target", ["//other.test", "/%5Cother.test", "https://other.test", "/%09/x"]
)
def test_a_login_never_leads_to_another_site(app, coach, target):
    assert attempt(app, path=f"/login?next={target}").location == "/"


def test_a_login_outlives_a_restart_but_not_a_logout_or_a_new_password(workspace, app, coach):
    def works(cookie):
        client = create_app(workspace).server.test_client()
        client.set_cookie(cookie.key, cookie.value)
        return client.get(PAGE).status_code == 200

    clients = [log_in(app, "Coach", PASSWORD) for _ in range(2)]
    first, second = (client.get_cookie("formcurve_session") for client in clients)
    clients[0].post("/logout")
    assert (works(first), works(second)) == (False, True)
    with pytest.raises(InputError, match="wrong"):
        workspace.store.accounts.change_password(coach, "wrong", "another password", "")
    workspace.store.accounts.change_password(coach, PASSWORD, "another password", "")
    assert not works(second)
    assert attempt(app, password="another password").status_code == 302


def test_each_store_has_its_own_key(store, tmp_path):
    assert Store(store.home).secret_key() == store.secret_key() != Store(tmp_path).secret_key()


def test_the_host_adds_resets_and_removes_accounts(app, store, command, monkeypatch):
    def user(*arguments, password=PASSWORD):
        monkeypatch.setattr("sys.stdin", io.StringIO(f"{password}\n"))
        return command("user", *arguments)

    assert (user("add", "Coach")[0], user("add", "Ann")[0], user("add", "ann")[0]) == (0, 0, 2)
    assert user("list")[1].split() == ["coach", "Coach", "athlete", "Ann"]
    for _ in range(5):
        attempt(app, "Ann", "forgotten")
    user("password", "Ann", password="a new password")
    assert attempt(app, "Ann", "a new password").status_code == 302
    assert "last coach" in user("remove", "Coach")[2]
    assert user("remove", "Ann")[0] == 0
    assert attempt(app, "Ann", "a new password").status_code == 401
    assert store.athletes.find("Ann")
    assert PASSWORD.encode() not in b"".join(
        path.read_bytes() for path in store.home.glob("*.sql*")
    )


@pytest.mark.slow
def test_a_public_server_prints_the_link_and_stops_cleanly(monkeypatch):
    monkeypatch.setenv("FORMCURVE_HOSTS", "club.test")
    with running("serve", "--port", 0) as server:
        server.stdout.readline()
        link = server.stdout.readline().split()[-1]
        with build_opener(ProxyHandler({})).open(link, timeout=30) as answer:
            assert b"Create the first coach" in answer.read()
        server.terminate()
        assert server.wait() == 0
