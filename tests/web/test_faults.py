import pytest

from splinecheck import standards
from splinecheck.log import Log


@pytest.mark.parametrize("address", ["/api/v1/limits?designation=120x3x8f", "/records?designation=120x3x8f"])
def test_a_routes_fault_is_logged_once_and_the_visitor_is_told_where(serve, monkeypatch, capfd, address):
    def fail(*_, **__):
        raise RuntimeError("postgresql://station:hunter2@localhost/quality")

    client = serve()
    monkeypatch.setattr(standards, "specify", fail)
    monkeypatch.setattr(standards, "canonical", fail)
    answer = client.get(address, headers={"Connection": "close"})  # as the server does after a fault
    assert (answer.status_code, Log().path.name in answer.text, "quality" in answer.text) == (500, True, False)
    assert client.get("/static/page.css").status_code == 200
    text = Log().path.read_text(encoding="utf-8")
    assert text.count("RuntimeError: postgresql://station:***@localhost") == 1
    assert "hunter2" not in text + capfd.readouterr().err
