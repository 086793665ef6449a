"""The settings, changed on the page of a running station."""

import tomllib

from tests.web.shop import eventually, words


def test_a_change_keeps_the_comments_and_needs_no_restart(shop, home):
    shop.post("/settings/organisation", organisation="Pump works", operator="Inspector B")
    text = (home / "station.toml").read_text(encoding="utf-8")
    assert text.startswith('# Ask the fitter first.\noperator = "Inspector B"  # days\n')
    assert tomllib.loads(text)["organisation"] == "Pump works"
    shop.post("/bench/set-up", what="40H7")
    assert shop.enter("A").ticket.operator == "Inspector B"


def test_a_mistake_changes_nothing(shop, home):
    before = (home / "station.toml").read_bytes()
    answers = [
        shop.post("/settings/backups", every_hours="24", keep="0"),
        shop.post("/settings/folders/save", path="results"),
        shop.post("/settings/folders/save", path=str(home.parent)),
        shop.post("/settings/instruments/save", name="MIC-1", protocol="mitutoyo"),
        shop.client.post("/settings/logo/picture", files={"file": ("logo.png", b"<svg/>")}),
    ]
    assert [answer.status_code for answer in answers] == [400] * 5
    assert not [text for text in map(words, answers) if "--" in text]
    assert (home / "station.toml").read_bytes() == before


def test_a_watched_folder_is_judged_by_its_plan_and_a_bad_file_is_shown(shop, tmp_path):
    shop.release(("Bore", "Ø40H7"))
    folder = tmp_path / "cmm"
    folder.mkdir()
    (folder / "good.csv").write_text("serial,Bore\nA1,40.010\nA2,40.030\n")
    (folder / "bad.csv").write_text("serial,Bore\nA3,forty\n")
    assert shop.post("/settings/folders/save", path=str(folder), what="D.20.001").is_success
    eventually(lambda: len(shop.site.service.chores.news) == 2)
    assert sorted(path.parent.name for path in folder.rglob("*.csv")) == ["imported", "set-aside"]
    assert "A1" in shop.read("/records", verdict="accept")
    assert "A2" not in shop.read("/records", verdict="accept")
    assert "forty" in shop.read("/")


def test_only_the_stations_own_old_backups_are_removed(shop, home):
    shop.release(("Bore", "Ø40H7"))
    shop.post("/settings/backups", keep="1", now="1")
    (first,) = (home / "backups").iterdir()
    old = first.rename(first.with_name(f"{first.name[:14]}2020-01-01-000000.db"))
    foreign = old.with_name("auto-00000000-2020-01-01-000000.db")
    foreign.write_bytes(b"")
    shop.post("/settings/backups", keep="1", now="1")
    assert (old.exists(), foreign.exists(), len(list(old.parent.iterdir()))) == (False, True, 2)
