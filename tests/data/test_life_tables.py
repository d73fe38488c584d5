import pytest
from pytest import approx

from rbd import ModelError, ModelWarning, fit


def exponential(*data, **options):
    return fit(*data, laws="exponential", **options)


@pytest.mark.parametrize(
    "text",
    [
        "time,status|24,failed|48,Suspended|72,failed|72,failed",
        "Unit;Life (h);State|a;24,0;F|b;48,0;S|c;72,0;f|d;72,0;F",
        "hours,failed|24,1|48,0|72,1|72,1",
        "time,censored|24,0|48,1|72,no|72,FALSE",
        "days,status,quantity|1,1,1|2,0,1|3,1,2",
        "life_days,event|1,1.0|2,0.0|3,1.0|3,1.0",
        "Pump test||time (days),status|1,F|48 h,S|3,F|3,F",
    ],
)
def test_lives_as_people_save_them(saved, text):
    result = exponential(saved(text))
    assert result.points == exponential([24, 72, 72], suspended=[48]).points
    assert (result.count, result.time_unit, result.law.rate) == (4, "h", approx(3 / 216))


@pytest.mark.parametrize(
    ("text", "on_test"),
    [
        ("start,end,failures|0,2000,150|2000,3000,100", 2000),
        ("end,count|2000,150|3000,100", 2000),
        ("interval,failed|0-2000,150|2e3 – 3000,100", 2000),
        ("from,to,failures,suspended|0,2000,150,|2000,3000,100,1750", None),
        ("start,end,failures,on test|0,2000,150,2000|2000,3000,100,", None),
    ],
)
def test_counts(saved, text, on_test):
    result = exponential(saved(text), on_test=on_test)
    assert [(x.time, x.reliability) for x in result.points] == [(2000, 0.925), (3000, 0.875)]


def test_a_bare_list_and_other_units(saved):
    assert exponential(saved("10|30")).mean == 20
    cycles = exponential(saved("cycles|10|30"))
    assert (cycles.mean, cycles.time_unit) == (20, "cycles")
    assert exponential(saved("time (h)|24|72"), time_unit="days").mean == 2
    assert exponential(saved("time (laps)|24|72"), time_unit="laps").mean == 48


def test_a_sheet_of_a_workbook(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    for name, last in ("Pumps", 30), ("Fans", 50):
        sheet = book.create_sheet(name)
        for row in ("time", "failed"), (10, True), (last, False):
            sheet.append(row)
    book.save(tmp_path / "tests.xlsx")
    assert exponential(tmp_path / "tests.xlsx#Fans").law.mttf() == approx(60)


def test_an_unknown_column_is_reported(saved):
    with pytest.warns(ModelWarning, match='"voltage" is not used'):
        assert exponential(saved("time,voltage|10,230|30,240")).mean == 20


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,status|10,F|x,F", r'csv:3: column "time": "x" is not a number'),
        ("time,status|10,F|,F", r'csv:3: column "time": the cell is empty'),
        ("time,status|10,F|20,", r'csv:3: column "status": the cell is empty'),
        ("time,status|10,F|20,2", r'csv:3: column "status": "2" is no status'),
        ("life|10|0", r'csv:3: column "life": a life of 0'),
        ("life|10|-1", r'csv:3: column "life": .*not -1'),
        ("life|10|20+", r'csv:3: column "life"'),
        ("unit,life|a,10|b,20|Total,30", 'csv:4: column "unit": "Total" would count'),
        ("time,unit|10,years|20,years", "put the unit of time in the heading"),
        ("time,broken|10,1|20,0", '"broken" seems to tell which units failed'),
        ("time,note|10,|20,still|30,running", '"note" seems to tell'),
        ("pump,time|a,10|b,20|Mean,15", 'the row "Mean"'),
        ("life|10", "csv: too little data"),
        ("time,failures|10,2|20,3", "at each time or since the time before"),
        ("time,count|10,2|20,3", "at each time or since the time before"),
        ("time,censor|10,1|20,0", "does not say what 1 means"),
        ("time,status,censored|10,1,0|20,0,1", "keep one"),
        ("end,failures,survivors|10,1,9|20,2,7", "number on test"),
        ("start,end|0,10|10,20", '"failures"'),
        ("start,end,failures|0,10,1|5,20,2", "csv:3: the interval starts at 5"),
        ("start,end,failures|0,10,1|10,20,1.5", 'csv:3: column "failures"'),
        ("interval,failures|1-2 years,3", "a unit goes in the heading"),
        ("up,repair|10,1", "rbd estimate"),
        ("time,failures,corrected|10,1,0", "rbd shooman"),
    ],
)
@pytest.mark.filterwarnings("ignore::rbd.ModelWarning")
def test_refusals(saved, text, message):
    with pytest.raises(ModelError, match=message):
        fit(saved(text))
