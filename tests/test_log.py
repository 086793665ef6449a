import secrets
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from splinecheck import log, standards
from splinecheck.config.accounts import Accounts
from splinecheck.db.database import Database
from splinecheck.drivers.port import Port
from splinecheck.errors import SplinecheckError
from splinecheck.log import Log

SECRET = "hunter2Zq"


def failing(*message):
    def fail(*_, **__):
        raise RuntimeError(*message)

    return fail


def logged(call, *arguments):
    with pytest.raises(Exception, match="has written this fault"), Log().watching():
        call(*arguments)
    return Log().path.read_text(encoding="utf-8")


def python(program):
    return subprocess.Popen([sys.executable, "-c", program], stderr=subprocess.PIPE, text=True)


def test_a_command_that_goes_well_or_refuses_its_input_leaves_no_log(cli):
    assert [cli(f"limits {designation}").status for designation in ("120x3x8f", "nonsense")] == [0, 2]
    assert not Log().path.parent.exists()


@pytest.mark.parametrize("lang", ["en", "ru"])
def test_a_commands_fault_is_logged_and_the_user_is_told_where(cli, monkeypatch, home, lang):
    monkeypatch.delenv("SPLINECHECK_DEBUG")
    monkeypatch.setattr(standards, "specify", failing("вал"))
    run = cli(f"limits 120x3x8f --lang {lang}")
    path = home / "logs" / "splinecheck.log"
    assert (run.status, str(path) in run.err, "Traceback" in run.err) == (2, True, False)
    assert path.read_text(encoding="utf-8").count("RuntimeError: вал") == 1


@pytest.mark.parametrize(
    "message",
    [
        f"cannot reach postgresql://station:{SECRET}@localhost/quality",
        f"postgresql://station:a b@c/{SECRET}@localhost/quality",
        f"postgresql:/station:{SECRET}@localhost",
        f"postgresql://localhost/quality?sslpassword={SECRET}&port=1",
        f"host=localhost password='two {SECRET}'",
        ["--db", f"postgresql://station:{SECRET}@localhost/quality"],
        {"user": "station", "password": SECRET},
        f"Authorization: Bearer {SECRET}",
        f"no session {SECRET}{secrets.token_urlsafe(32)[len(SECRET) :]}",
    ],
    ids=range(9),
)
def test_a_secret_is_hidden_in_an_error_its_chain_and_its_sentence(message):
    def chained():
        try:
            raise ExceptionGroup("several", [ValueError(message)])
        except ExceptionGroup as error:
            raise KeyError(message) from error

    text = logged(chained)
    assert ("ValueError" in text, "KeyError" in text, SECRET in text) == (True, True, False)
    assert SECRET not in Log().report(KeyError(message)).text()


def test_a_ledgers_password_is_hidden_where_it_stands_alone(monkeypatch):
    monkeypatch.setattr(log, "_concealed", set())
    Database("postgresql://station:%D1%8F%40hunter2Zq@localhost/quality")  # which connects to nothing yet
    assert "hunter" not in logged(failing("я@hunter2Zq", "я@hunter2Zq".encode(), "%D1%8F%40hunter2Zq"))


def test_a_password_among_the_arguments_is_hidden_where_it_stands_alone():
    assert SECRET not in logged(lambda arguments: failing(SECRET)(), ["--db", f"postgresql://a:{SECRET}@localhost/b"])


def test_an_accounts_password_is_hidden(home, monkeypatch):
    monkeypatch.setattr("hashlib.scrypt", lambda key, **_: failing(key)())
    assert "RuntimeError: b'***'" in logged(Accounts(home).set, "A", ("operator",), f"пароль {SECRET}")


def test_a_parsers_token_is_no_secret():
    assert "invalid literal for int() with base 10: 'i'" in logged(lambda token: int(token), "i")


def test_bad_input_is_no_fault():
    error = SplinecheckError("account.wrong")
    with pytest.raises(SplinecheckError), Log().watching():
        raise error
    assert Log().report(error) is error
    assert not Log().path.exists()


def test_the_log_rotates_and_keeps_the_newest(monkeypatch):
    monkeypatch.setattr(log, "LARGEST_FILE", 1)
    for number in range(9):
        Log().write(ValueError(number))
    kept = [path.read_text().split()[-1] for path in sorted(Log().path.parent.iterdir())]
    assert kept == ["4", "5", "6", "7", "8"]


def test_a_file_that_windows_will_not_rename_goes_on_growing(monkeypatch):
    def in_use(*_):
        raise PermissionError

    monkeypatch.setattr(log, "LARGEST_FILE", 1)
    monkeypatch.setattr(Path, "rename", in_use)
    assert all(Log().write(ValueError(number)) for number in range(3))
    assert Log().path.read_text().count("ValueError") == 3


def test_processes_share_the_log_while_it_rotates():
    program = """
from splinecheck import log
log.LARGEST_FILE, log.OLD_FILES_KEPT = 2000, 1000
for number in range(100): log.Log().write(ValueError(number))
"""
    for process in [python(program) for _ in range(3)]:
        assert process.communicate()[1] == ""
    files = list(Log().path.parent.iterdir())
    assert len(files) > 1
    assert sum(path.read_text().count("ValueError") for path in files) == 300


def test_a_log_that_cannot_be_written_stops_nothing(home, monkeypatch, capsys):
    home.write_text("a file in the folder's place")
    assert "could not write its log" in Log().report(ValueError()).text()
    home.unlink()
    with monkeypatch.context() as patch:
        patch.setattr(type(home), "open", failing("disk full"))
        error = Log().report(ValueError())
    assert "could not write its log" in error.text()
    assert not capsys.readouterr().err


def test_the_program_logs_what_ends_a_thread():
    program = """
import threading, splinecheck.cli, splinecheck.__main__
splinecheck.cli.main = lambda: threading.Thread(target=lambda: 1 / 0).start()
splinecheck.__main__.run()
"""
    assert str(Log().path) in python(program).communicate()[1]
    assert Log().path.read_text().count("ZeroDivisionError") == 1


def test_a_ports_thread_is_logged_in_a_host_program_too(monkeypatch):
    seen = []
    monkeypatch.setattr(threading, "excepthook", seen.append)
    thread = threading.Thread(target=Port._run, args=[None])
    thread.start()
    thread.join()
    assert [failure.exc_type for failure in seen] == [AttributeError]
    assert "port.py" in Log().path.read_text()


def test_the_library_leaves_its_hosts_logging_and_hooks_alone():
    program = """
import logging, sys, threading
state = lambda: (sys.excepthook, threading.excepthook, logging.root.level, logging.root.handlers[:])
logging.basicConfig()
before = state()
import splinecheck, splinecheck.log
splinecheck.limits("120x3x8f")
assert splinecheck.log.Log().write(ValueError()) and state() == before
"""
    assert python(program).communicate()[1] == ""
