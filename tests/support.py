"""Helpers that tests import."""

import csv
from pathlib import Path

from pypdf import PdfReader

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"


def reference(shared, name):
    """The rows of a table in ../shared/reference."""
    lines = (shared / "reference" / name).read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader((line for line in lines if not line.startswith("#")), delimiter="\t"))


def pdf_pages(path):
    """The text of each page, with every run of white space as one space."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def pdf_text(path):
    return " ".join(pdf_pages(path))
