"""The report in headless Chromium."""

import shutil

import pytest

import rbd
from rbd import And, Component, Or, System

ODD = ['"q" \\N', "</script><b>x</b>", "$a$ &amp; {{ 1 }}", "Насос 泵站"]


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    if not (program := shutil.which("chromium")):
        pytest.skip("chromium is not installed")
    with api.sync_playwright() as playwright:
        started = playwright.chromium.launch(executable_path=program)
        yield started
        started.close()


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a system's report. Any console message, or any other request, fails the test."""
    page, path = browser.new_page(), tmp_path / "report.html"
    complaints, requests = [], []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))

    def open_report(system):
        system.report(path)
        page.goto(path.as_uri())
        return page

    yield open_report
    page.close()
    assert complaints == []
    assert requests == [path.as_uri()]


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def highlighted(page):
    return set(texts(page, "#viewer .component.highlight text:first-of-type"))


def test_a_reader_clicks_sorts_folds_zooms_and_prints(opened):
    a, b, c, d = (Component(name, rate=10.0**-n) for n, name in enumerate(ODD, 3))
    top = Or(And(a, b, name="first"), And(a, c, name="second"), d, name="top")
    page = opened(System(top, name=ODD[1], mission_time=1000))
    assert texts(page, "h1") == [ODD[1]]
    for selector in (
        "#viewer text",
        "#formula mtext",
        "#cuts .name",
        "#importance td",
        "#input td",
    ):
        assert set(ODD) <= set(texts(page, selector))

    assert highlighted(page) == set()
    page.locator("tr[data-cut]").first.click()
    assert highlighted(page) == {a.name, b.name}
    page.locator("tr[data-cut]").last.press("Enter")
    assert highlighted(page) == {d.name}

    page.click("#importance th:has-text('Probability')")
    assert texts(page, "#importance td:first-child") == ODD
    page.click("#importance th:has-text('Probability')")
    assert texts(page, "#importance td:first-child") == ODD[::-1]

    page.locator("tr[data-cut]").first.click()
    page.click("#fold")
    assert texts(page, "#viewer .component text:first-of-type") == [d.name]
    assert texts(page, "#viewer .holding text:first-of-type") == ["first", "second"]
    page.locator("#viewer .folded").first.click()
    assert highlighted(page) == {a.name, b.name}

    width = page.locator("#viewer svg").bounding_box()["width"]
    page.click("#zoom-in")
    assert page.locator("#viewer svg").bounding_box()["width"] == pytest.approx(1.5 * width, 0.01)

    page.set_viewport_size({"width": 670, "height": 1000})
    page.emulate_media(media="print")
    assert not page.locator(".tools").is_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 670


def test_a_cut_of_a_large_tree_is_unfolded_and_brought_into_view(opened, reference_data):
    page = opened(rbd.load(reference_data / "aralia" / "edf9201.xml"))
    assert "0.324591" in texts(page, "#answer dd")
    assert page.locator("#viewer .folded").count()
    row = page.locator("tr[data-cut]").last
    row.click()
    assert highlighted(page) == set(row.locator(".name").all_text_contents())
    frame = page.locator("#viewer").bounding_box()
    box = page.locator("#viewer .component.highlight").first.bounding_box()
    assert box["width"] > 30
    assert (
        0 < box["x"] - frame["x"] < frame["width"] and 0 < box["y"] - frame["y"] < frame["height"]
    )
