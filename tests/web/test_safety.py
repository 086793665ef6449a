import shutil
import socket
import ssl
import subprocess

import pytest

from splinecheck.config.accounts import ROLES, Accounts
from splinecheck.errors import SplinecheckError
from splinecheck.web import api
from splinecheck.web.address import Address
from splinecheck.web.pages import bench, files, lab, records, reports, tools
from splinecheck.web.sessions import SESSION_SECONDS, Sessions
from splinecheck.web.site import keep_upload

PART = {"designation": "120x3x8f", "serial": "1", "readings": {"go": "enters", "Ma": [125.99] * 3}}
SET_UP = {"what": "120x3x8f"}


def sign_in(client, role, **more):
    return client.post("/sign-in", data={"name": role, "password": f"{role} password"} | more)


def test_only_its_own_names_are_answered(client):
    assert client.get("/card", headers={"Host": "localhost:1"}).status_code == 200
    assert client.get("/card", headers={"Host": "other.example"}).status_code == 421


@pytest.mark.parametrize(
    "headers",
    [{"Origin": "http://other.example"}, {"Origin": "null"}, {"Origin": "http://127.0.0.1:1"}, {"Origin": ""}],
)
def test_a_form_from_elsewhere_is_refused(client, headers):
    assert client.post("/bench/set-up", data=SET_UP, headers=headers).status_code == 403
    assert client.post("/bench/set-up", data=SET_UP).status_code == 303


def test_a_program_needs_no_origin_but_a_type_that_no_form_can_send(client):
    del client.headers["Origin"]
    assert client.post("/api/v1/records", content="{}", headers={"Content-Type": "text/plain"}).status_code == 403
    assert client.post("/api/v1/records", json=PART).status_code == 201


def test_another_site_may_link_here_and_no_more(client):
    for wanted, status in (("document", 200), ("image", 403), ("iframe", 403)):
        headers = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": wanted}
        assert client.get("/card", headers=headers).status_code == status


def test_requests_are_limited_in_size_with_a_length_or_without(client):
    headers, large = {"Content-Type": "application/json"}, b" " * (2**20 + 1)
    assert client.post("/api/v1/check", content=large, headers=headers).status_code == 413
    assert client.post("/api/v1/check", content=iter([large]), headers=headers).status_code == 413


def test_users_text_stays_text_on_every_page_that_shows_it(client):
    text = '"><script>alert(1)</script>'
    id = client.post("/api/v1/records", json=PART | {"serial": text, "lot": text, "operator": text}).json()["id"]
    client.post("/lab/change/add", data={"number": text, "kind": "instrument", "name": text})
    client.post("/bench/set-up", data=SET_UP | {"lot": text})
    pages = [client.get(path) for path in ("/records", f"/records/{id}", "/lab", "/bench", "/bench/set-up")]
    pages += [client.get("/card", params={"what": text}), client.get("/lab/gauge", params={"number": text})]
    for page in pages:
        assert "alert(1)" in page.text
        assert "<script>alert" not in page.text
        assert "default-src 'self'" in page.headers["Content-Security-Policy"]


@pytest.mark.parametrize("name", ["../up.csv", r"C:\up.csv", "..", "", "NUL.csv", "a\0b", "x" * 500])
def test_an_upload_stays_in_its_folder(tmp_path, name):
    path = keep_upload(tmp_path, name, b"1")
    assert (path.parent, path.read_bytes()) == (tmp_path, b"1")
    assert path.stem.upper() != "NUL"


def test_a_plan_is_chosen_by_name_and_never_by_path(client, home):
    (home / "outside.toml").write_text('designation = "120x3x8f"', encoding="utf-8")
    assert client.get("/api/v1/limits", params={"plan": "../outside"}).status_code == 400
    assert client.post("/bench/set-up", data={"what": "../outside"}).status_code == 400


def test_every_route_but_the_door_needs_an_account(accounts, client):
    for route in (
        route for module in (api, bench, files, lab, records, reports, tools) for route in module.router.routes
    ):
        (method,) = route.methods
        answer = client.request(method, route.path.format_map(dict.fromkeys(route.param_convertors, "x")))
        assert answer.status_code == 401 or answer.headers["Location"].startswith("/sign-in"), route.path


@pytest.mark.parametrize(
    ("method", "path", "allowed"),
    [
        ("POST", "/api/v1/records", {"operator"}),
        ("POST", "/bench/set-up", {"operator"}),
        ("POST", "/bench/allow", {"metrologist"}),
        ("POST", "/lab/change/add", {"metrologist"}),
        ("POST", "/lab/calibrate", {"metrologist"}),
        ("GET", "/api/v1/gauges", {"metrologist", "auditor"}),
        ("GET", "/api/v1/records", {"operator", "auditor"}),
        ("POST", "/api/v1/imports", {"operator", "auditor"}),
        ("POST", "/records/1/void", {"auditor"}),
        ("GET", "/files/export/csv", {"auditor"}),
        ("GET", "/api/v1/limits", set(ROLES)),
    ],
)
def test_roles(accounts, client, method, path, allowed):
    headers = {role: {"Authorization": f"Bearer {accounts.new_token(role)}"} for role in ROLES}
    assert {role for role in ROLES if client.request(method, path, headers=headers[role]).status_code != 403} == allowed


def test_a_record_names_its_account_and_nobody_else(accounts, client, cli):
    client.headers["Authorization"] = f"Bearer {cli('account token operator').out.strip()}"
    assert client.post("/api/v1/records", json=PART | {"operator": "Somebody"}).status_code == 400
    assert client.post("/api/v1/records", json=PART).status_code == 201
    assert cli("records --json").json["operator"] == "operator"
    cli("account token operator")
    assert client.post("/api/v1/records", json=PART).status_code == 401


def test_a_session_ends_with_its_password_or_its_account(accounts, client):
    answer = sign_in(client, "auditor", next="//other.example")
    assert answer.headers["Location"] == "/"
    assert {"httponly", "samesite=strict"} <= set(answer.headers["Set-Cookie"].lower().split("; "))
    assert client.get("/records").status_code == 200
    accounts.set("auditor", ("auditor",), "auditor password")
    assert client.get("/records").status_code == 303
    sign_in(client, "auditor")
    accounts.remove("auditor")
    assert client.get("/records").status_code == 303


def test_guesses_are_limited_and_sessions_expire(accounts):
    now = [0.0]
    sessions = Sessions(accounts, lambda: now[0])
    for client in "abcde":
        with pytest.raises(SplinecheckError, match="is wrong"):
            sessions.sign_in("Auditor", "a guess", client)
    with pytest.raises(SplinecheckError, match="too many"):
        sessions.sign_in("auditor", "auditor password", "f")
    now[0] = 300
    key = sessions.sign_in("auditor", "auditor password", "f")
    assert sessions.account(key).name == "auditor"
    now[0] += SESSION_SECONDS
    assert sessions.account(key) is None


def test_the_file_of_accounts_holds_no_secret_and_shuts_the_page_when_damaged(accounts, client):
    token = accounts.new_token("auditor")
    content = accounts.path.read_text(encoding="utf-8")
    assert token not in content
    assert "auditor password" not in content
    accounts.path.write_text("{", encoding="utf-8")
    assert "cannot be read" in client.get("/api/v1/records").json()["text"]


@pytest.mark.parametrize(
    ("flags", "has_accounts", "cause"),
    [
        ("--host 0.0.0.0", False, "no accounts"),
        ("--url https://station.example", False, "no accounts"),
        ("--host 0.0.0.0", True, "unencrypted"),
        ("--url http://station.example", True, "unencrypted"),
        ("--tls-cert absent.pem", False, "TLS"),
        ("--http-port 70000", False, "65535"),
    ],
)
def test_the_station_refuses_to_start_unsafely(cli, home, flags, has_accounts, cause):
    if has_accounts:
        Accounts(home).set("a", ("auditor",), "long enough")
    run = cli(f"station {flags}")
    assert (run.status, cause in run.err) == (2, True)


def test_a_page_behind_a_proxy_answers_to_its_name_and_stays_shut_with_no_accounts(serve):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    client = serve(Address(port=port, url="https://station.example"))
    client.base_url = f"http://127.0.0.1:{port}"  # as the proxy reaches it
    assert client.get("/api/v1/records", headers={"Host": "station.example"}).status_code == 401
    assert client.post("/sign-out").status_code == 303


def test_tls(accounts, serve):
    if not shutil.which("openssl"):
        pytest.skip("openssl is not on the PATH")
    request = (
        "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -out cert.pem -subj /CN=test"
    )
    subprocess.run(
        ["openssl", *request.split(), "-addext", "subjectAltName=IP:127.0.0.1"], check=True, capture_output=True
    )
    client = serve(
        Address(tls_cert="cert.pem", tls_key="key.pem"), verify=ssl.create_default_context(cafile="cert.pem")
    )
    assert client.base_url.scheme == "https"
    assert "Secure" in sign_in(client, "auditor").headers["Set-Cookie"]
