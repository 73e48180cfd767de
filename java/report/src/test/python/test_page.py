"""Opens the pages that `.ci/browser` writes, from local files, in headless Chromium."""

import os
import re
import shutil
from collections.abc import Callable, Iterator
from pathlib import Path

import pytest
from playwright.sync_api import Browser, Locator, Page, expect, sync_playwright

Opener = Callable[..., Page]

PAGES = Path(os.environ["MORTENSEN_PAGES"])
MARKUP = "</script><img src=x onerror=alert(1)><!-- \"&amp;' é\\"
PHONE = 360
MADE_UP = ["oscillator", "markup", "tiny-unit", "400-states", "million-rows"]
ESTIMATED = ["duffing", "cucker-smale"]

CHART = "report.charts.get(host)"
COLOURED_PIXELS = """host => {
  const canvas = host.querySelector("canvas");
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  let count = 0;
  for (let k = 0; k < data.length; k += 4) count += Math.abs(data[k] - data[k + 2]) > 100;
  return count;
}"""


@pytest.fixture(scope="session")
def browser() -> Iterator[Browser]:
    executable = os.environ.get("CHROMIUM") or shutil.which("chromium")
    assert executable, "put chromium on PATH, or name it in CHROMIUM"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=executable, args=["--disable-gpu", "--disable-quic"]
        )


@pytest.fixture
def open_page(browser: Browser) -> Iterator[Opener]:
    """Opens a page, and fails the test on any console message, error, dialog or request."""
    complaints: list[str] = []

    def opener(name: str, width: int = 1280) -> Page:
        address = (PAGES / f"{name}.html").as_uri()
        page = browser.new_page(viewport={"width": width, "height": 900}, has_touch=width == PHONE)
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.on("dialog", lambda dialog: complaints.append(dialog.message))
        page.on(
            "request", lambda sent: None if sent.url == address else complaints.append(sent.url)
        )
        page.goto(address)
        return page

    yield opener
    for context in browser.contexts:
        context.close()
    assert complaints == []


def chart(page: Page, figure: str, index: int = 0) -> Locator:
    host = page.locator(f"#{figure} .chart").nth(index)
    host.evaluate("host => host.scrollIntoView({ block: 'center' })")
    expect(host.locator("canvas")).to_be_visible()
    return host


def position(host: Locator, across: float, down: float) -> tuple[float, float]:
    box = host.locator(".u-over").bounding_box()
    assert box
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def drag(host: Locator, start: tuple[float, float], end: tuple[float, float]) -> None:
    mouse = host.page.mouse
    mouse.move(*position(host, *start))
    mouse.down()
    mouse.move(*position(host, *end), steps=4)
    mouse.up()


def shown(host: Locator, axis: str) -> tuple[float, float]:
    scale = host.evaluate(f"host => (({{ min, max }}) => [min, max])({CHART}.plot.scales.{axis})")
    return scale[0], scale[1]


def span(host: Locator, axis: str) -> float:
    low, high = shown(host, axis)
    return high - low


def number(text: str) -> float:
    return float(text.replace("\N{MINUS SIGN}", "-"))


@pytest.mark.parametrize("width", [1280, PHONE])
@pytest.mark.parametrize("name", MADE_UP + ESTIMATED)
def test_every_plot_is_drawn_and_fits_the_window(open_page: Opener, name: str, width: int) -> None:
    page = open_page(name, width)
    expect(page.locator("#verdict h2")).to_be_in_viewport()
    hosts = page.locator(".chart").all()
    assert len(hosts) >= 5
    for host in hosts:
        host.scroll_into_view_if_needed()
        expect(host.locator("canvas")).to_be_visible()
        assert host.evaluate(COLOURED_PIXELS) > 50
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_hover_shows_the_values_at_the_pointer(open_page: Opener) -> None:
    host = chart(open_page("oscillator"), "states")
    host.page.mouse.move(*position(host, 0.5, 0.5))
    readout = host.locator(".readout")
    expect(readout.locator("b")).to_have_text("t = 5")
    cells = readout.locator("span").all_inner_texts()
    values = dict(zip(cells[::2], cells[1::2], strict=True))
    assert number(values["truth"]) == pytest.approx(0.283662, abs=2e-6)  # cos 5
    assert number(values["estimate"]) == pytest.approx(0.383662, abs=2e-6)
    assert number(values["EKF"]) == pytest.approx(0.583662, abs=2e-6)
    host.page.mouse.move(0, 0)
    expect(readout).to_be_hidden()


def test_hover_names_a_bar_and_a_point_in_the_plane(open_page: Opener) -> None:
    page = open_page("oscillator")
    for figure, text in [("stages", "solve.*1.5"), ("value-function", "EKF.*x0.*v0")]:
        host = chart(page, figure)
        page.mouse.move(*position(host, 0.5, 0.5))
        expect(host.locator(".readout")).to_have_text(re.compile(text))


def test_a_drag_zooms_all_time_plots_and_resets(open_page: Opener) -> None:
    page = open_page("oscillator")
    host = chart(page, "states")
    whole = shown(host, "x"), shown(host, "y")
    drag(host, (0.45, 0.5), (0.55, 0.5))
    assert shown(host, "x") == pytest.approx((4.46, 5.54), abs=0.05)
    assert span(host, "y") < 0.8 * (whole[1][1] - whole[1][0])
    assert shown(chart(page, "states", 1), "x") == shown(host, "x")
    assert shown(chart(page, "residuals"), "x") == shown(host, "x")
    chart(page, "states").get_by_role("button", name="Reset zoom").click()
    assert (shown(host, "x"), shown(host, "y")) == whole
    drag(host, (0.2, 0.2), (0.6, 0.6))
    assert span(host, "y") == pytest.approx(0.4 * (whole[1][1] - whole[1][0]), rel=0.05)
    page.mouse.dblclick(*position(host, 0.5, 0.5))
    assert (shown(host, "x"), shown(host, "y")) == whole


def test_a_finger_zooms(open_page: Opener) -> None:
    host = chart(open_page("oscillator", PHONE), "states")
    screen = host.page.context.new_cdp_session(host.page)
    for kind, across in [("touchStart", 0.25), ("touchMove", 0.5), ("touchMove", 0.75)]:
        x, y = position(host, across, 0.5)
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(host.get_by_role("button", name="Reset zoom")).to_be_visible()
    assert shown(host, "x") == pytest.approx((2.3, 7.7), abs=0.1)


def test_tracks_stay_to_scale_through_zoom_and_resize(open_page: Opener) -> None:
    page = open_page("cucker-smale")
    host = chart(page, "tracks")

    def assert_to_scale() -> None:
        box = host.locator(".u-over").bounding_box()
        assert box
        assert span(host, "x") / box["width"] == pytest.approx(
            span(host, "y") / box["height"], 0.01
        )

    assert_to_scale()
    whole = span(host, "y")
    drag(host, (0.4, 0.3), (0.6, 0.6))
    assert span(host, "y") < 0.4 * whole
    assert_to_scale()
    page.set_viewport_size({"width": 700, "height": 900})
    page.wait_for_function(
        f"host => {CHART}.plot.width === host.clientWidth", arg=host.element_handle()
    )
    assert_to_scale()


def test_the_legend_switches_a_curve_off(open_page: Opener) -> None:
    host = chart(open_page("oscillator"), "states")
    host.page.locator("#states .legend").get_by_role("button", name="EKF").click()
    host.page.mouse.move(*position(host, 0.5, 0.5))
    expect(host.locator(".readout")).to_contain_text("estimate")
    expect(host.locator(".readout")).not_to_contain_text("EKF")


def test_markup_in_a_name_stays_text(open_page: Opener) -> None:
    page = open_page("markup")
    assert page.title() == MARKUP
    for selector in ["h1", "#verdict li", "#residuals h3"]:
        assert page.locator(selector).text_content() == MARKUP
    assert page.locator("img").count() == 0


def test_four_hundred_states_are_drawn_a_few_at_a_time(open_page: Opener) -> None:
    page = open_page("400-states")
    chart(page, "states")
    assert page.locator("canvas").count() < page.locator(".chart").count() <= 15
    states = page.locator("#states")
    states.get_by_role("button", name="Next").click()
    expect(states.locator("output")).to_have_text("7 to 12 of 400")
    states.get_by_role("searchbox").fill("qy[100], zx[7]")
    expect(states.locator("h3")).to_have_text(["zx[7]", "qy[100]"])
    assert chart(page, "states", 1).evaluate(COLOURED_PIXELS) > 50
    assert page.evaluate("report.charts.size") == page.locator("canvas").count()


def test_a_million_rows_are_thinned_and_keep_their_spike(open_page: Opener) -> None:
    page = open_page("million-rows")
    expect(page.locator("#verdict")).to_contain_text("thin 1,000,000 rows")
    host = chart(page, "states")
    assert host.evaluate(f"host => Math.max(...{CHART}.marks.map(mark => mark.x.length))") <= 16_000
    assert shown(host, "y")[1] > 25
    drag(host, (0.6, 0.5), (0.7, 0.5))
    assert shown(host, "y")[1] < 3


@pytest.mark.parametrize("name", ["400-states", "million-rows"])
def test_a_large_page_is_small_and_quick(open_page: Opener, name: str) -> None:
    """The bound on time is many times the usual figure: it is there to catch a freeze."""
    assert (PAGES / f"{name}.html").stat().st_size < 7_000_000
    page = open_page(name)
    chart(page, "states")
    seconds = page.evaluate("performance.now()") / 1000
    print(f"{name}: first plot after {seconds:.2f} s")
    assert seconds < 10
