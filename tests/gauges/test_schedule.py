"""A plant's own schedule as the register, and the register's papers."""

from datetime import timedelta
from pathlib import Path

import pytest

from splinecheck.workflows.lab.register import local_now
from tests.support import pdf_pages, pdf_text

LATELY = f"{local_now() - timedelta(days=30):%d.%m.%Y}"
HALF_A_YEAR = f"{local_now() - timedelta(days=180):%d.%m.%Y}"
HEAD = "Инв. №;Наименование;Периодичность, мес;Дата поверки"


def load(cli, table, flags=""):
    Path("a.csv").write_text(table.replace("@", LATELY) + "\n", encoding="utf-8")
    return cli(f"gauge import a.csv {flags} --json")


def states(cli):
    return {item["id"]: item["state"] for item in cli("gauge list --json").lines}


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Инв. №;Наименование;Периодичность поверки СИ, мес;Дата поверки\nМ;Микрометр;12;15.03.2020", {"М": "overdue"}),
        ("Инв. №;Наименование;Дата поверки;Дата очередной поверки\nМ;Нутромер;15.03.2020;март 2021", {"М": "overdue"}),
        (f"{HEAD};Результат поверки\nК;Калибр-пробка 40H7;12;@;брак", {"К": "failed"}),
        (f"{HEAD};Примечание\nК;Скоба;12;@;списан\nЛ;Угломер;12;@;после ремонта", {"К": "withdrawn", "Л": "good"}),
        (f"{HEAD}\nЦех 1\nМ;Микрометр;12;@\nСписанные\nН;Нутромер;12;@", {"М": "good", "Н": "withdrawn"}),
        ("№;Наименование;Зав. №;МПИ;Дата поверки\n1;Микрометр;90;1 раз в год;@\n2;Нутромер;90;2 года;май 2020",
         {"90": "good", "90 Нутромер": "overdue"}),
        (f"{HEAD};Погрешность\nГ;Меры концевые;24;@;кл. 1\nР;Пробка резьбовая М12;6;@;", {"Г": "good", "Р": "good"}),
        ("Инв. №;Наименование;Периодичность, раз в год;Дата поверки\nМ;Микрометр;4;" + HALF_A_YEAR, {"М": "overdue"}),
        (f"{HEAD};Годен;Дата списания\nА;Щуп;12;@;нет;\nБ;Щуп;12;@;да;@\nВ;Щуп;12;@;да;",
         {"А": "withdrawn", "Б": "withdrawn", "В": "good"}),
        ("№ п/п;Наименование, тип;МПИ, мес;Дата поверки\n1;Микрометр МК-25 зав. № 1234;12;@", {"1234": "good"}),
        (f"{HEAD};\n;;;план;факт\nА;Щуп;12;@;\nБ;Щуп;12;@;@", {"А": "uncalibrated", "Б": "good"}),
    ],
)  # fmt: skip
def test_a_schedule_loads_at_the_first_try_and_again_changes_nothing(cli, table, expected):
    assert load(cli, table).status == 0
    assert states(cli) == expected
    assert sorted(load(cli, table).json["unchanged"]) == sorted(expected)


def test_a_date_that_may_end_the_validity_is_never_dropped(cli):
    table = "Инв. №;Наименование;Дата поверки;Применять до\nМ;Микрометр;15.03.2020;14.03.2021"
    assert "Применять до" in load(cli, table).err
    assert cli("gauge", "import", "a.csv", "--column", "Применять до=valid_until").status == 0
    assert states(cli) == {"М": "overdue"}


def test_an_item_with_no_due_date_is_warned_of(cli):
    assert load(cli, "Инв. №;Наименование;Дата поверки\nМ;Микрометр;15.03.2020").json["warnings"]
    assert all("no due date" in cli(f"gauge {command}").out for command in ("list", "show М"))


def test_a_verification_and_a_calibration_stay_apart(cli):
    load(cli, f"{HEAD};Дата калибровки\nМ;Микрометр;12;15.03.2020;@")
    assert [check["act"] for check in cli("gauge show М --json").json["calibrations"]] == [
        "verification",
        "calibration",
    ]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (f"{HEAD}\n7;Микрометр;12;@", f"{HEAD}\n7;Нутромер;12;"),
        (f"{HEAD}\n7;Пробка 40H7;12;@", f"{HEAD}\n7;Пробка 50H7;12;"),
        (f"{HEAD[5:]}\n1;Микрометр;12;01.01.2020\n2;Микрометр;12;@", f"{HEAD[5:]}\n1;Микрометр;12;@"),
    ],
)
def test_loading_again_never_gives_one_item_anothers_history(cli, first, second):
    assert (load(cli, first).status, load(cli, second).status) == (0, 2)


@pytest.mark.parametrize(
    ("row", "status"),
    [
        ("Калибр-пробка;40H7 ПР-НЕ", 0),
        ("Калибр-пробка;20H7 ПР-НЕ", 2),
        ("Калибр-пробка ПР;40H7", 2),
        ("Калибр-пробка резьбовой;М40х1,5-6H", 2),
        ("Калибр-пробка;8133-0954", 0),
    ],
)
def test_a_loaded_gauge_serves_only_its_own_size_and_side(cli, row, status):
    load(cli, f"Инв. №;Наименование;Обозначение;Дата поверки\n1;{row};@")
    assert cli("inspect 40H7 --serial 1 --gauge go=1 --gauge nogo=1 go=enters nogo=stops").status == status


def test_the_registers_papers(cli):
    load(cli, f"{HEAD};Состояние\nМ;=Микрометр;6;@;\nН;Нутромер;12;@;в ремонте")
    year = local_now().year + 1
    for command in (f"schedule --year {year}", "labels --paper 58x40", "notice Н", "export -o r.csv"):
        assert cli(f"gauge {command}").status == 0
    assert ("Микрометр" in pdf_text("schedule.pdf"), "Нутромер" in pdf_text("schedule.pdf")) == (True, False)
    assert ["DO NOT USE" in page for page in pdf_pages("labels.pdf")] == [False, True]
    assert "в ремонте" in pdf_text("notice.pdf")
    assert "'=Микрометр" in Path("r.csv").read_text(encoding="utf-8")
    assert [cli(f"gauge {job}").status for job in ("notice М", "issue Н --to A", "issue М --to A", "return М")] == [
        2,
        2,
        0,
        0,
    ]


def test_a_recall_closes_only_when_each_part_has_its_action(cli):
    for number in "PQ":
        cli(f"gauge add {number} plug 40H7 --calibrated 2020-01-01")
    ids = [cli(f"inspect 40H7 --serial {n} go=enters nogo=stops --gauge go=P --json").json["id"] for n in "123"]
    cli(f"gauge record P --calibrated {local_now().date()} --failed")
    assert cli("inspect 40H7 --serial 1 go=enters nogo=stops --gauge go=Q").status == 0
    assert cli("concede", ids[1], "--by", "Head A", "--reason", "fits its shaft", "--document", "7").status == 0
    assert [part["action"] for part in cli("gauge recall P --json").lines] == ["inspected", "conceded", None]
    assert cli("gauge close-recall P").status == 2
    assert cli(f"gauge told P {ids[2]} --document L-31").status == 0
    assert "was closed" in cli("gauge close-recall P").out
