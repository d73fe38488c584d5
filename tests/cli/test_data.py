from pathlib import Path

import pytest
from pytest import approx


def saved(text):
    Path("table.csv").write_text(text.replace("|", "\n"))
    return "table.csv"


def test_fit(run):
    answer = run("fit", saved("life|520|650|600|620|550|570|630|500|530|640"), "--json").json
    assert (answer["count"], answer["mean"]) == (10, 581)
    assert answer["fits"][0]["law"] == "weibull"
    assert answer["fits"][-1]["parameters"] == {"rate": approx(1 / 581)}


def test_fit_of_counts(run):
    file = saved("end,failures|2000,150|3000,100")
    outcome = run("fit", file, "--on-test", 2000, "--law", "Weibull", "--law", "dn")
    assert "2000 3000 100 5e-05 5.40541e-05" in outcome.rows
    assert "outlived" in outcome.err
    assert "note: no dn fit" in outcome.err


def test_probability_paper(run):
    assert run("fit", saved("life|52|65|60|62|55"), "--plot", "paper.svg").status == 0
    assert "weibull (AIC" in Path("paper.svg").read_text()


def test_a_long_table_says_that_it_is_cut(run):
    file = saved("|".join(map(str, range(1, 101))))
    assert "at 25 of 100 times" in run("fit", file, "--law", "exponential").out


@pytest.mark.parametrize(
    ("words", "text", "mttf"),
    [
        (["fit", "--law", "exponential"], "time,status|10,F|30,F|20,S", 30),
        (["estimate"], "up,repair|10,1|30,2", 20),
        (["shooman"], "time,failures,corrected|100,10,0|100,4,9", 25),
    ],
)
def test_the_yaml_can_be_pasted(run, words, text, mttf):
    pasted = run(*words, saved(text)).out.partition("components:")
    Path("model.yaml").write_text("".join(pasted[1:]) + "system: table\n")
    assert run("analyze", "model.yaml", "--json").json["mttf"] == approx(mttf)


def test_estimate_and_shooman_as_json(run):
    log = run("estimate", saved("up,repair|10,1|30,3"), "--json").json
    assert log["availability_bounds"][0] < log["availability"] == approx(10 / 11)
    software = run("shooman", saved("time,failures,corrected|100,5,0|100,4,5"), "--json").json
    assert (software["errors"], software["errors_bounds"][1]) == (approx(25), "inf")


def test_predict(run):
    words = "predict", saved("part,quantity,kind|K1,3,relay|M1,10,fan"), "--environment", "road"
    answer = run(*words, "--json").json
    assert (answer["rate"], answer["mttf"]) == approx((1e-4, 1e4))
    outcome = run(*words, "--time", "1 year")
    assert "8760 0.416445 0.583555" in outcome.rows
    assert "K1 3 1e-05 7.5e-05 75.0 % relay" in outcome.rows
    assert "for teaching" in outcome.err
    assert "relay 1e-05" in run("predict", "--kinds").rows


@pytest.mark.parametrize("command", ["fit", "estimate", "shooman", "predict"])
def test_bad_files(run, command):
    assert "absent.csv" in run(command, "absent.csv").error
    assert "table.csv" in run(command, saved("")).error
    assert "table.csv" in run(command, saved("a,b|1,2")).error
