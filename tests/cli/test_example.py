from pathlib import Path

FOLDER = Path(__file__).parents[2] / "models"


def test_every_example_is_listed_with_what_it_teaches(run):
    listed = run("example", "--json").json["examples"]
    assert {each["name"] for each in listed} == {x.name for x in FOLDER.iterdir() if x.is_file()}
    assert all(each["description"].endswith(".") for each in listed)


def test_an_example_is_written_and_nothing_is_replaced_unasked(run):
    assert run("example", "Bridge").rows == ["Wrote bridge.yaml. Next: rbd analyze bridge.yaml"]
    assert run("check", "bridge.yaml").rows[0] == "Bridge: no errors"
    assert "the file exists" in run("example", "pump-station", "-o", "bridge.yaml").error
    assert Path("bridge.yaml").read_bytes() == (FOLDER / "bridge.yaml").read_bytes()
    assert run("example", "pump_station.yaml", "-o", "bridge.yaml", "--force").status == 0
    assert Path("bridge.yaml").read_bytes() == (FOLDER / "pump_station.yaml").read_bytes()


def test_mistakes(run):
    assert 'did you mean "bridge"?' in run("example", "brige").error
    assert "must end in .yaml" in run("example", "bridge", "-o", "bridge.xml").error
    assert "cannot be written" in run("example", "bridge", "-o", "no/such.yaml").error
    assert "give the NAME" in run("example", "--force").error
