"""Helpers that tests import."""

import csv
import tomllib
from pathlib import Path

from pypdf import PdfReader

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "tests" / "data"
# Other people's sample files and schemas, which their licences keep out of the project, are in SHARED / "formats".
SHARED = ROOT.parent / "shared"
HAS_SAMPLES = (SHARED / "formats").is_dir()
NO_SAMPLES = "the third-party sample files are not in ../shared/formats"


def figures(name):
    """A TOML file of tests/data."""
    return tomllib.loads((DATA / name).read_text(encoding="utf-8"))


def reference(name):
    """The rows of a table in tests/data."""
    lines = (DATA / name).read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader((line for line in lines if not line.startswith("#")), delimiter="\t"))


def pdf_pages(path):
    """The text of each page, with every run of white space as one space."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def pdf_text(path):
    return " ".join(pdf_pages(path))
