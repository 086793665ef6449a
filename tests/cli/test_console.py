import io

from splinecheck.cli.console import Console, Styled


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_narrow_window_folds_words_and_keeps_figures_whole(monkeypatch):
    monkeypatch.setenv("COLUMNS", "36")
    monkeypatch.setenv("NO_COLOR", "1")
    Console(stream := Terminal()).table(["What", "Limits"], [["size over rollers of 6 mm", "125.957…126.017"]])
    assert stream.getvalue().splitlines() == [
        "What                Limits",
        "─" * 35,
        "size over rollers   125.957…126.017",
        "of 6 mm",
    ]


def test_only_a_terminal_gets_colour_and_users_text_gives_none(monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setattr("splinecheck.cli.console._understands_colour", lambda _: True)
    for stream, shown in ((Terminal(), "\x1b[1;31m?[2J\x1b[0m"), (io.StringIO(), "?[2J")):
        Console(stream).table([""], [[Styled("\x1b[2J", "bold red")]])
        assert stream.getvalue().splitlines()[-1] == shown
