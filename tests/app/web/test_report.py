"""The report, opened from disk: the result views, and how the Gantt chart is worked."""

import re
from itertools import combinations

import pytest
from playwright.sync_api import expect

from app.web.assets import join_modules
from app.web.report import render_report, render_study
from solver import solve
from solver.io.load import load_problem
from solver.problem.job import Job
from solver.schedule.result import Shift
from tests.app.web.views import MARKUP, markup_job, walk_result_views
from tests.service_jobs import small_job, timetable
from tests.strategies import bus, tiny_job, trip


def write_report(job, folder):
    result = solve(load_problem(Job(**job), fetch=None))
    path = folder / "report.html"
    path.write_text(render_report(result), "utf-8")
    return result, path.as_uri()


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    return write_report(markup_job(), tmp_path_factory.mktemp("report"))[1]


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    return write_report({"timetable": timetable(30, 8)}, tmp_path_factory.mktemp("large"))


def test_every_view_shows_markup_as_text_and_is_accessible(tab, report):
    tab.open(report)
    walk_result_views(tab)
    assert tab.requests == [report]


def test_the_summary_gives_the_results_own_figures_and_assumptions(tab, large):
    result, address = large
    page = tab.open(address)
    values = page.locator(".stats .value")
    expect(values.nth(0)).to_have_text(str(result.vehicle_count))
    expect(values.nth(1)).to_have_text(f"{result.cost.total:,.0f}")
    expect(page.get_by_text("no schedule under these rules costs less")).to_be_visible()
    assert result.assumptions
    for assumption in result.assumptions:
        expect(page.get_by_text(assumption.message.split(":")[0])).to_be_visible()


def test_the_table_of_buses_in_use_reaches_the_results_peak(tab, large):
    result, address = large
    page = tab.open(address, "buses")
    page.get_by_text("Show as a table").click()
    cells = page.locator("details tbody td:nth-child(2)")
    expect(cells.first).to_be_visible()
    assert max(map(int, cells.all_inner_texts())) == result.figures.peak_vehicles


def test_a_search_prefers_a_whole_name_and_survives_a_reload(tab, report):
    page = tab.open(report, "schedule")
    search, outcome = (
        page.get_by_label("Find", exact=True),
        page.locator(".outcome"),
    )
    search.fill("1")
    expect(outcome).to_contain_text("2 trips")
    search.fill("no such line")
    expect(outcome).to_have_text("Nothing matches.")
    search.fill(MARKUP)
    page.reload()
    expect(outcome).to_have_text("1 trip on 2 buses")
    expect(page.locator(".gantt-details")).to_contain_text(f"Line {MARKUP}")
    expect(page.locator(".gantt-details")).to_contain_text("split over 2 buses")


def test_the_keyboard_walks_a_day_that_starts_before_midnight(tab, report):
    page = tab.open(report, "schedule?find=early")
    details = page.locator(".gantt-details")
    expect(details).to_contain_text("00:02 to 00:40")
    page.locator(".gantt").press("ArrowLeft")
    expect(details).to_contain_text("Pull-out")
    expect(details).to_contain_text("\N{MINUS SIGN}00:")
    page.locator(".gantt").press("End")
    expect(details).to_contain_text("Pull-in")
    bus = details.locator("span").last.inner_text().split(" · ")[0]
    page.get_by_role("link", name="Open its sheet").press("Enter")
    expect(page.get_by_role("heading", name=bus, exact=True)).to_be_visible()


def test_the_mouse_zooms_pans_and_gets_details(tab, large):
    page = tab.open(large[1], "schedule")
    chart = page.locator(".gantt")
    page.get_by_label("Zoom in").click()
    assert chart.evaluate("chart => chart.scrollWidth > 1.5 * chart.clientWidth")
    before = chart.evaluate("chart => [chart.scrollLeft, chart.scrollTop]")
    chart.hover(position={"x": 600, "y": 300})
    page.mouse.down()
    chart.hover(position={"x": 500, "y": 170})
    page.mouse.up()
    after = chart.evaluate("chart => [chart.scrollLeft, chart.scrollTop]")
    assert after == pytest.approx([before[0] + 100, before[1] + 130], abs=1)

    page.get_by_role("button", name="Whole day").click()
    assert chart.evaluate("chart => chart.scrollWidth === chart.clientWidth")
    for x in range(500, 700, 20):
        chart.hover(position={"x": x, "y": 42})
        if page.locator(".tooltip").is_visible():
            break
    # The first row is a heading, so five rows down lies the fifth bus.
    assert f"Bus {large[0].vehicles[4].id} " in page.locator(".tooltip").inner_text()


def test_printing_gives_every_bus_its_own_page(tab, large):
    result, address = large
    page = tab.open(address, "sheets")
    page.evaluate("window.print = () => {}")
    page.get_by_role("button", name="Print all").click()
    assert page.pdf().count(b"/Type /Page\n") == result.vehicle_count
    expect(page.locator(".sheet")).to_have_count(1)


def test_each_shifted_line_is_shown_with_its_direction(tab, large, tmp_path):
    shifts = (Shift(line="L10", minutes=4), Shift(line="L2", minutes=-3, undo_cost=1250))
    path = tmp_path / "report.html"
    path.write_text(render_report(large[0].model_copy(update={"shifts": shifts})), "utf-8")
    page = tab.open(path.as_uri(), "changes")
    expect(page.locator(".bar-label")).to_have_text(["Line L2", "Line L10"])
    expect(page.locator(".bar-value")).to_have_text(["3 min earlier", "4 min later"])
    page.get_by_text("Show as a table").click()
    expect(page.get_by_role("row", name="L2")).to_contain_text("1,250")
    assert tab.accessibility_faults() == []


def test_views_without_counts_or_coordinates_say_so(tab, tmp_path):
    job = small_job()
    job["timetable"]["stations"] = [{"id": place["id"]} for place in job["timetable"]["stations"]]
    page = tab.open(write_report(job, tmp_path)[1], "map")
    expect(page.get_by_text("No station or depot has coordinates")).to_be_visible()
    tab.open_section("Loads")
    expect(page.get_by_text("No trip has a passenger count")).to_be_visible()


def test_a_module_that_cannot_be_joined_is_refused(tmp_path):
    module = tmp_path / "entry.js"
    module.write_text("export default 1;\n")
    with pytest.raises(ValueError, match=r"entry\.js"):
        join_modules(module)


def test_batteries_chargers_and_the_study_are_shown(tab, tmp_path):
    job = markup_job() | {"model": "sv-ft", "study": {"case": "depot"}}
    job["fleet"]["vehicle_types"][0]["battery"] = {"kwh": 90, "kwh_per_km": 1.5, "reserve_kwh": 9}
    job["fleet"]["chargers"] = [{"at": "D", "kw": 60, "points": 2, "grid_kw": 100}]
    result, address = write_report(job, tmp_path)
    page = tab.open(address)
    tab.open_section("Schedule")
    expect(page.locator(".legend")).to_contain_text("Charging")
    tab.open_section("Charging")
    expect(page.locator(".stats .value").nth(1)).to_have_text(str(result.charging.plug_in_count))
    expect(page.get_by_role("img", name="points: 1 of 2")).to_be_visible()
    expect(page.get_by_text("1 of 2 blocks can be run")).to_be_visible()
    assert page.locator("main img").count() == 0
    page.set_viewport_size({"width": 390, "height": 800})
    assert tab.accessibility_faults() == []
    assert not tab.scrolls_sideways()

    (tmp_path / "report.html").write_text(render_study(None, {"depot": result}), "utf-8")
    page.reload()
    expect(page.get_by_role("row", name="Depot charging")).to_contain_text("1 of 2")


def test_the_search_finds_a_bus_or_a_station_and_the_table_and_the_paper_follow(tab, report):
    page = tab.open(report, "schedule")
    page.get_by_text("Show as a table").click()
    rows = page.get_by_role("table", name="Buses").locator("tbody tr")
    for text, count in ("harb", 3), ("earl", 0), ("bus 1", 1):
        page.get_by_label("Find").fill(text)
        expect(rows).to_have_count(count)
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    paper = page.locator(".gantt-pages")
    expect(paper).to_contain_text("Only the buses found by “bus 1”")
    assert paper.locator("canvas").bounding_box()["width"] > 1000


def test_loads_split_trips_and_depot_stays_read_as_they_are(tab, tmp_path):
    trips = [
        trip("a", "A", "16:00", "A", "16:30", passengers=90),
        trip("b", "A", "17:00", "A", "17:30", passengers=5),
        trip("z", "A", "07:00", "A", "07:30", passengers=90),
    ]
    job = tiny_job(trips, minutes={("A", "D"): 5}, model="mv-st")
    job["fleet"]["vehicle_types"] = [bus("bus", capacity=50)]
    page = tab.open(write_report(job, tmp_path)[1], "loads")
    expect(page.locator("main")).to_contain_text("mean load is 63%. Together they fill 74%")
    tab.open_section("Changes")
    split = page.get_by_role("table", name="Split trips").locator("tbody tr")
    expect(split).to_contain_text(["z07:00, 07:30", "a16:00, 16:30"])
    tab.open_section("Bus sheets")
    sheet = page.get_by_role("table", name="The day of bus 1")
    expect(sheet).not_to_contain_text("In the depot")
    expect(sheet.get_by_role("row", name="Pull-in").first).to_contain_text(re.compile(r"AD.*\d h"))


def test_no_two_labels_of_a_crowded_map_overlap(tab, tmp_path):
    job = {"timetable": timetable(12, 2)}
    for n, station in enumerate(job["timetable"]["stations"]):
        station |= {"name": f"WWW Mmm {n}", "lat": 52 + n % 4 / 400, "lon": 5 + n * n / 3000}
    page = tab.open(write_report(job, tmp_path)[1], "map")
    for width in 1440, 390:
        page.set_viewport_size({"width": width, "height": 900})
        page.reload()
        expect(page.locator(".place-name").nth(2)).to_be_visible()
        boxes = page.locator(".map text").evaluate_all(
            "all => all.map(t => t.getBBox()).map(b => [b.x, b.x + b.width, b.y, b.y + b.height])"
        )
        for a, b in combinations(boxes, 2):
            assert a[1] <= b[0] or b[1] <= a[0] or a[3] <= b[2] or b[3] <= a[2]
