import gc
import re
import warnings
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rbd import Component, ModelError, ModelWarning, RbdError, UnsupportedError
from rbd.formats.files import read_model, write_model
from rbd.model.model import Model

YAML = "components:\n  Насос: {unreliability: 0.25}\nsystem: Насос\n"
XML = """<?xml version="1.0" encoding="UTF-8"?>
<opsa-mef><define-fault-tree name="t">
<define-gate name="top"><label>Top</label><atleast min="1">
<basic-event name="Насос"/><not><gate name="g"/></not></atleast></define-gate>
<define-gate name="g"><or><basic-event name="Насос"/></or></define-gate>
</define-fault-tree><model-data>
<define-basic-event name="Насос"><float value="0.25"/></define-basic-event>
</model-data></opsa-mef>
"""


@pytest.mark.parametrize(("text", "name"), [(YAML, "m.YML"), (XML, "m.Xml")], ids=["yaml", "xml"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32"])
def test_encodings_and_line_ends(files, text, name, newline, encoding):
    (part,) = files.read(text.replace("\n", newline).encode(encoding), name).components
    assert (part.name, part.law.fails) == ("Насос", 0.25)


CYRILLIC = ["Насос", "насос охлаждения", "ДГУ", "Задвижка №2", "Двигун їдальні", "Реле K1"]
WESTERN = ["Kühlpumpe", "Vanne d'arrêt", "Générateur", "Válvula señal", "Ölstand", "Maß", "20 °C"]


@pytest.mark.parametrize(
    ("name", "page"),
    [
        *product(CYRILLIC, ["cp1251", "cp866"]),
        *product(["Насос", "насос охлаждения", "Реле K1"], ["koi8-r"]),
        *product(WESTERN, ["cp1252"]),
        *product(WESTERN[:4], ["cp850", "mac-roman"]),
    ],
)
def test_a_code_page_is_recognised_and_named(files, name, page):
    name = name.encode(page, "ignore").decode(page)
    with pytest.warns(ModelWarning, match="not UTF-8, so read as"):
        assert files.read(YAML.replace("Насос", name).encode(page)).top.name == name


def test_a_declared_code_page_and_damaged_text(files):
    assert files.read(f"# encoding: iso8859-5\n{YAML}".encode("iso8859-5")).top.name == "Насос"
    assert "Насос" in files.read(XML.replace("UTF-8", "cp1251").encode("cp1251"), "m.xml").named
    message = files.refusal(YAML.encode().replace(b": {", b"\xcd: {"))
    assert message == "m.yaml:2: byte 0xCD is not UTF-8 text; save the file as UTF-8"
    assert 'unknown encoding "x"' in files.refusal(
        XML.replace("UTF-8", "x").encode("cp1251"), "m.xml"
    )


def test_paths_that_hold_no_model(files, tmp_path):
    assert files.refusal(" \n") == "m.yaml: the file is empty"
    assert files.refusal("a\n\x01") == "m.yaml:2: control character U+0001 is not text"
    assert files.refusal(YAML, "m.txt").startswith('m.txt: unknown extension ".txt"')
    (tmp_path / "pump.yaml").touch()
    for path, cause in [
        (tmp_path / "pumps.yaml", 'no such file; did you mean "pump.yaml"'),
        (tmp_path, "is a folder"),
        (None, "given by its path"),
    ]:
        with pytest.raises(ModelError, match=cause):
            read_model(path)
    assert gc.isenabled()


def test_a_refused_write_leaves_nothing(tmp_path):
    model = Model(Component("a"))
    with pytest.raises(UnsupportedError, match="read but not written"):
        write_model(model, tmp_path / "m.csv")
    with pytest.raises(ModelError, match="cannot be written"):
        write_model(model, tmp_path / "missing" / "m.yaml")
    assert list(tmp_path.iterdir()) == []


SCRAPS = [*"[]{}:,-&*!|>'\"#?%`<>/=\t\n\0", "null", "-1", "0", "1e400", "[]", "{}", "mu", "\x85"]


@pytest.mark.parametrize("name", ["m.yaml", "m.xml"])
@settings(max_examples=150)
@given(data=st.data())
def test_a_damaged_file_is_read_or_refused_in_one_line(files, every_key, name, data):
    pieces = re.findall(r"[\w.]+|\s+|.", every_key if name == "m.yaml" else XML)
    words = [piece for piece in pieces if piece.isalnum()]
    scraps = st.sampled_from(["", *SCRAPS]) | st.sampled_from(words) | st.text(max_size=3)
    places = st.sampled_from(range(len(pieces)))
    for index, scrap in data.draw(st.lists(st.tuples(places, scraps), min_size=1, max_size=3)):
        pieces[index] = scrap
    content = "".join(pieces).encode()[: data.draw(st.none() | st.none() | st.integers(0, 5000))]
    with warnings.catch_warnings(action="ignore"):
        try:
            model = files.read(content, name)
        except RbdError as error:
            (line,) = str(error).splitlines()
            assert line.startswith(f"{files.folder / name}:")
        else:
            assert files.round_trip(model).named.keys() == model.named.keys()
