"""The kind of an item, from the trade's words for it."""

import re

from splinecheck.errors import SplinecheckError
from splinecheck.gauges.item import KINDS, ItemKind

# The first that matches. The trade's words, after our own.
_KIND_WORDS: tuple[tuple[ItemKind, str], ...] = (
    # These are plugs and rings too, but no rule of ours is for them.
    ("other", r"^(?=.*(калибр|пробк|кольц|скоб|plug|ring))(?=.*(резьб|кону?[си]|thread|морзе))"),
    ("master", r"master|у\W?пр\b|контрольн\w+ (калибр\W)?пробк|(пробк\w+) контрольн"),
    ("check", r"check|контркалибр|контрольн\w+ калибр"),
    ("roller", r"roller|\bpins?\b|ролик|проволоч"),
    ("standard", r"standard|gau?ge block|эталон|концев|кмд|установочн|\bмер[аы]\b"),
    ("instrument", r"instrument|(?<!dia)met(er|re)|call?iper|\bcmm\b|protractor|indicator|microscope"),
    ("instrument", r"(?<!диа)метр|\w{2}омер|емер\b|штанген|индикатор|прибор|\bким\b|средство измер|^си$|рычажн"),
    ("instrument", r"микроскоп|микрокатор|проектор|головк|линейк|рулетк|уров(ень|ни)|\bвесы|измерительн\w+ машин"),
    ("nogo_complex", r"(?=.*(complex|комплексн))(?=.*(no\W?go|\bне\b|непроход))"),
    ("nogo", r"^(?!.*(\bпр\b|(?<!no[- ])\bgo\b)).*(no\W?go|\bне\b|непроход)"),
    ("plug", r"plug|пробк"),
    ("ring", r"\bring|кольц"),
    ("snap", r"snap|скоб"),
    ("go_element", r"\bgo\b|\bпр\b|проходн"),
    ("other", r"other|special|проч|спец|друг"),
)


def kind_in(text: str) -> ItemKind | None:
    word = " ".join(text.lower().split())
    for kind in KINDS:
        if word.replace("-", "_").replace(" ", "_") == kind:
            return kind
    return next((kind for kind, pattern in _KIND_WORDS if re.search(pattern, word)), None)


def parse_kind(text: str) -> ItemKind:
    kind = kind_in(text)
    if not kind:
        raise SplinecheckError("register.kind", value=text, kinds=", ".join(KINDS))
    return kind
