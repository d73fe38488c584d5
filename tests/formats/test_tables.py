import csv
import io
import warnings
import zipfile
from datetime import date, timedelta
from decimal import Decimal
from math import exp

import networkx
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rbd import ModelError, ModelWarning, RbdError, System
from rbd.formats.tables import csv_text, read_table, write_csv

ROWS = [["from", "to", "part", "reliability"]]
ROWS += [
    [*ends, name, 0.9] for name, ends in zip("ABCDE", ["sa", "sb", "ab", "at", "bt"], strict=True)
]
CSV = csv_text(ROWS)
BRIDGE = 0.97848


def workbook(formats=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for place, code in (formats or {}).items():
            sheet[place].number_format = code
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def graphml(kind=networkx.Graph, **data):
    graph = kind(**data)
    graph.add_edges_from((u, v, {"reliability": p}) for u, v, _, p in ROWS[1:])
    return "\n".join(networkx.generate_graphml(graph))


def reliability(files, content, name, t=None):
    return System._of(files.read(content, name)).reliability(t)


def column(files, content, name="t.csv", **options):
    path = files.folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    table = read_table(path, {"time": ["life"], "name": []}, required=["time"], **options)
    return [row["time"].time("h") for row in table.rows]


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (CSV, "n.CSV"),
        (
            CSV.replace(",", ";").replace("0.9", "0,9").replace("\n", "\r\n").encode("utf-8-sig"),
            "n.csv",
        ),
        (CSV.replace(",", "\t").encode("utf-16"), "n.tsv"),
        ("sep=|\n" + CSV.replace(",", " | "), "n.csv"),
        ("Bridge, rev. 2,,\n\n,,,\n" + CSV.replace("\n", "\n,,,\n") + CSV, "n.csv"),
        (
            CSV.replace("from,to,part,reliability", " Source ,TARGET,Name,Reliability (%)").replace(
                "0.9", '"90,0" '
            ),
            "n.csv",
        ),
        (CSV.replace("0.9", "90 %").replace("a,t,D", "x,t,null,\n# a remark\na,x,D"), "n.csv"),
        (
            workbook(Notes=[["see next"]], Links=[["Bridge"], [], *([None, *x] for x in ROWS)]),
            "n.xlsx",
        ),
        (workbook({"D2": "0.0%"}, Links=ROWS), "n.xlsx"),
        (graphml(), "n.graphml"),
        (graphml(source="t", target="s").encode("utf-16"), "n.GraphML"),
    ],
    ids=lambda value: value if len(value) < 12 else "",
)
def test_the_bridge_as_people_save_it(files, content, name):
    assert reliability(files, content, name) == pytest.approx(BRIDGE, rel=1e-12)


def test_directions(files):
    # Without the path s-b-a-t, which alone works with the chance 0.9^3 * 0.1^2.
    one_way = BRIDGE - 0.9**3 * 0.01
    assert reliability(files, graphml(networkx.DiGraph), "n.graphml") == pytest.approx(one_way)
    rows = [[*ROWS[0], "Type"], *([*row, "Directed"] for row in ROWS[1:])]
    assert reliability(files, csv_text(rows), "n.csv") == pytest.approx(one_way)
    rows[3][-1] = "Undirected"
    assert reliability(files, csv_text(rows), "n.csv") == pytest.approx(BRIDGE)


def test_links_without_names_are_separate_parts(files):
    model = files.read("from,to,rate\nin,out,1\nin,out,1\n", "n.csv")
    assert list(model.named) == ["in-out", "in-out (2)"]


def test_a_model_with_its_tables_beside_it(files):
    parts = [["Name", "MTTF (years)", "Weibull scale, days", "weibull.shape", "copies"]]
    parts += [["router", 2], ["cable", None, 730, 2, 2]]
    links = [
        ["From", "To", "Part", "rate [FIT]"],
        [1, 2, "cable_1"],
        [2, 3, "cable_2"],
        [3, 4, None, 1000],
    ]
    (files.folder / "data.xlsx").write_bytes(workbook(Parts=parts, Links=links))
    text = (
        "time_unit: years\ncomponents: [data.xlsx#Parts, {relay: {reliability: 0.5}}]\n"
        "system: {series: [relay, "
        "{network: data.xlsx#links, source: 1, target: 4, nodes: {2: router}}]}"
    )
    assert reliability(files, text, "m.yaml", 1) == pytest.approx(0.5 * exp(-0.5 - 0.5 - 0.00876))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a,b\n1,2", ':1: the table needs a header with "from", "to"'),
        ("from,to,rate\nx,y,1", ': it is not clear which two of the nodes "x", "y"'),
        ("from,to,rate\ns,t,1\nin,out,1", ": it is not clear which two"),
        ("from,to,rate\ns,t,0,5", ":2: the row has more cells than the header; if 0,5"),
        ("from,to,rate,label\ns,t,0,5,", ":2: the row has more cells than the header"),
        ("from;to;mttf\ns;t;12.000", ':2: mttf of component "s-t": "12.000" is ambiguous'),
        ("from,to,rate\ns,t,1\ns,t,", ':3: the link from "s" to "t" has no part and no data'),
        ("from,to,rate\ns,,1", ":2: a link needs both its ends"),
        ("from,to,part,rate\ns,t,a,1\ns,t,a,2", ':3: "a" has other data in row 2'),
        ("from,to,rate,λ\ns,t,1,1", ':1: "rate" and "λ" are the same column'),
        ("from,to,rate (years)\ns,t,1", ':2: rate of component "s-t" must be a rate'),
        ("from,to,rate\ns,t,-1", ':2: component "s-t": rate must be'),
        ("from,to,rate\ns,t,NaN", ':2: rate of component "s-t": "NaN" is not a number'),
        ("from,to,mttf\ns,t,01/05/2024", ':2: mttf of component "s-t": "01/05/2024" is a date'),
        ("from,to,mttf\ns,t,200-100", ':2: mttf of component "s-t": "200-100" is a range'),
        ('from,to,rate\ns,t,"1\ns,t,1', ":2: not valid CSV"),
    ],
)
def test_mistakes_in_an_edge_table(files, content, message):
    assert files.refusal(content, "n.csv").startswith(f"n.csv{message}")


def test_what_is_probably_a_slip_is_told(files):
    with pytest.warns(ModelWarning, match="n.csv:1: this row is above the header"):
        files.read("a,t,1\nfrom,to,rate\ns,t,1", "n.csv")
    with pytest.warns(ModelWarning, match='column "mtrr" is not used; did you mean "mttr"'):
        files.read("from,to,rate,mtrr\ns,t,1,1", "n.csv")
    with pytest.warns(ModelWarning, match='n.csv:3: "HUB" and "Hub" are two different nodes'):
        files.read("from,to,rate\ns,Hub,1\nHUB,t,1", "n.csv")


@pytest.mark.parametrize(
    "path", ["/tmp/n.csv", "C:\\n.csv", "\\\\host\\n.csv", "http://host/n.csv"]
)
def test_a_model_refers_only_to_files_by_a_relative_path(files, path):
    assert "as a path from the model's folder" in files.refusal(f"system: {{network: '{path}'}}")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("<graphml", '<!DOCTYPE g [<!ENTITY e "x">]><graphml', "entities are never expanded"),
        ('<node id="a" />', '<node id="a"><graph/></node>', "without groups or hyperedges"),
        ('<node id="a" />', "", "no <node> has that id"),
        ('edgedefault="undirected"', "", 'needs the attribute "edgedefault"'),
    ],
)
def test_mistakes_in_graphml(files, old, new, cause):
    assert cause in files.refusal(graphml().replace(old, new), "n.graphml")


@pytest.mark.parametrize(
    ("content", "times"),
    [
        ("Life (days)\n1,5\n2 h", [36, 2]),
        ("name;time\na;1,234\nb;0,5", [Decimal("1.234"), 0.5]),
        ('name,time\na,"1,234"\nb,0.5', [1234, 0.5]),
        ("name\ttime\na\t1\u00a0234,5\nb\t1.234.567", [1234.5, 1234567]),
        ("10\n\n20.5\n", [10, 20.5]),
    ],
)
def test_numbers_are_read_in_the_light_of_their_table(files, content, times):
    assert column(files, content, headerless="time") == times


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("time\n1,234", "is ambiguous"),
        ("time\n1.234\n0,5", "is ambiguous"),
        ("100,1\n200,0", "one number or two columns"),
        (workbook(A=[["time"], [0.5], ["1,234"]]), "is ambiguous"),
        (workbook(A=[["time"], [date(2024, 5, 1)]]), '"2024-05-01" is a date'),
        (workbook(A=[["time"], ["#DIV/0!"]]), "the error #DIV/0!"),
        (workbook(A=[["time"], ["=1+1"]]), "a formula without a result"),
        (workbook(A=[["time"], [1]], B=[["time"], [2]]), "several sheets"),
    ],
    ids=lambda value: value if isinstance(value, str) else "xlsx",
)
def test_what_cannot_be_known_is_not_guessed(files, content, cause):
    with pytest.raises(ModelError, match=cause):
        column(files, content, headerless="time")


def test_a_duration_in_a_workbook(files):
    assert column(files, workbook(A=[["time"], [timedelta(hours=36)], [1.234]])) == [
        36,
        Decimal("1.234"),
    ]


def test_text_stays_text_in_csv(files):
    names = ["=1+1", "-A", "+x", "@y", "'=z", "pump 1", "x:y", '"q"', "<b>", "Насос", "a,b", "a;b"]
    write_csv(files.folder / "out.csv", [["name", "time"], *([name, -0.1] for name in names)])
    table = read_table(files.folder / "out.csv", {"name": [], "time": []})
    assert [row["name"].text for row in table.rows] == names
    assert {row["time"].text for row in table.rows} == {"-0.1"}


@given(st.text("=+-@;,\"' \t\na", max_size=6), st.sampled_from(",;\t"))
def test_no_spreadsheet_sees_a_formula(text, delimiter):
    written = csv_text([[text, "x"]])
    cells = [cell for row in csv.reader(io.StringIO(written), delimiter=delimiter) for cell in row]
    assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in cells)


def _members(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


BOOK = workbook({"D2": "0%"}, Links=ROWS)
SAMPLES = {"n.csv": CSV.encode(), "n.graphml": graphml().encode(), "n.xlsx": BOOK}
SCRAPS = st.binary(max_size=3) | st.sampled_from(
    [x.encode() for x in [*'",;\n<>&-9', "1e999", "nan"]]
)


@pytest.mark.parametrize("name", [*SAMPLES, "inside.xlsx"])
@settings(max_examples=100)
@given(data=st.data())
def test_a_damaged_table_is_read_or_refused_in_one_line(files, name, data):
    def damaged(content):
        for _ in range(data.draw(st.integers(1, 3))):
            start = data.draw(st.randoms(use_true_random=False)).randrange(len(content))
            content = (
                content[:start]
                + data.draw(SCRAPS)
                + content[start + data.draw(st.integers(0, 3)) :]
            )
        return content

    if name in SAMPLES:
        content = damaged(SAMPLES[name])
    else:
        members, packed = _members(BOOK), io.BytesIO()
        hit = data.draw(
            st.sampled_from([x for x in members if x.startswith("xl/") and "theme" not in x])
        )
        with zipfile.ZipFile(packed, "w") as archive:
            for member, text in members.items():
                archive.writestr(member, damaged(text) if member == hit else text)
        content = packed.getvalue()
    with warnings.catch_warnings(action="ignore"):
        try:
            files.read(content, name)
        except RbdError as error:
            (line,) = str(error).splitlines()
            assert line.startswith(str(files.folder / name))


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("from,to,rate (2019)\ns,t,1e-4", '"2019" is no unit'),
        ("from,to,rate [2]\ns,t,1e-4", '"2" is no unit'),
        ("from,to,rate (×10⁶)\ns,t,100", "is no unit"),
        ("from,to,rate,unit\ns,t,100,FIT\ns,t,2,1/year", 'the column "unit" holds units'),
    ],
)
def test_what_would_scale_the_numbers_unseen_is_refused(files, table, cause):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*is not used", ModelWarning)
        assert cause in files.refusal(table, "m.csv")


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        ("Rates in FIT\nfrom,to,rate\ns,t,100", '1: "in FIT" is not applied'),
        ("from,to,rate\ns,t,100\n# all per year", '3: "per year" is not applied'),
        ("from,to,rate\ns,t,1\nt,s,1", "3: this link and that of line 2 .* two in parallel"),
        ("from,to,rate\ns,1,1\n1.0,t,1\ns,t,1", '"1.0" and "1" are two different nodes'),
    ],
)
def test_what_may_be_meant_otherwise_gets_a_warning(files, table, warning):
    with pytest.warns(ModelWarning, match=warning):
        files.read(table, "m.csv")
