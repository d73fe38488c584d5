"""A small file cannot ask for unbounded time or memory."""

import io
import zipfile

import openpyxl
import pytest

from rbd import LimitError, ModelWarning

A = "components: {a: {rate: 1}}\n"
LAUGHS = "".join(f"x{i + 1}: &x{i + 1} [{', '.join([f'*x{i}'] * 9)}]\n" for i in range(9))
CASES = {
    "a file may have 50 MB": lambda: ("#" * 50_000_001, "m.yaml"),
    "2,000,000 entries": lambda: (f"system: [{'a,' * 2_000_001}]", "m.yaml"),
    "aliases may repeat": lambda: (f"x0: &x0 [a]\n{LAUGHS}", "m.yaml"),
    "nested more than 20,000": lambda: ("{not: " * 20_001, "m.yaml"),
    "copy at most": lambda: (A + "system: {or: {or: a, copies: 999}, copies: 9999}", "m.yaml"),
    "copy at most 1": lambda: (
        f"components:\n ? {'a' * 10**6}\n : {{copies: 1000}}\nsystem: b",
        "m.yaml",
    ),
    "2,000,000 elements": lambda: ("<or>" * 2_000_001, "m.xml"),
    "more than 20,000 deep": lambda: (
        "<opsa-mef><define-gate name='g'>" + "<or>" * 20_000,
        "m.xml",
    ),
    "10,000 arguments": lambda: (
        f"<opsa-mef><define-parameter name='p'><add>{'<pi/>' * 10_001}</add></define-parameter>"
        "</opsa-mef>",
        "m.xml",
    ),
    "2,000,000 cells": lambda: ("from,to\n" + "," * 5_000_000, "m.csv"),
    "unpack to 50 MB": lambda: (_packed(b" " * 50_000_001), "m.xlsx"),
    "holds too much": lambda: ("<graphml>" * 200, "m.graphml"),
}


def _packed(strings):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", strings)
    return data.getvalue()


@pytest.mark.parametrize("cause", CASES)
def test_past_a_limit(files, cause):
    with pytest.raises(LimitError, match=cause):
        files.read(*CASES[cause]())


@pytest.mark.parametrize("opening", ["[", "{", "[{", "- "])
def test_shapes_that_no_model_has_are_refused_early(files, opening):
    assert files.refusal(opening * 100_000).startswith("m.yaml:1: ")


def test_a_far_cell_costs_nothing(files):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["from", "to"])
    book.active["XFD1048576"] = "x"
    book.save(data)
    assert files.refusal(data.getvalue(), "m.xlsx") == 'm.xlsx:1048576: "x" has no heading above'


def test_the_list_of_problems_ends(files):
    names = ", ".join(f"x{index}" for index in range(5000))
    assert "(and 99 more problems" in files.refusal(f"{A}system: {{or: [{names}]}}")


def test_saving_more_than_can_be_read_gives_a_warning(files, monkeypatch):
    monkeypatch.setattr("rbd.formats.files.MOST_BYTES", 10)
    with pytest.warns(ModelWarning, match="rbd cannot read it again"):
        files.written(files.read(f"{A}system: a"))
