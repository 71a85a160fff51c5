"""A scheduler's work in Chromium, against the real service."""

import csv
import io
import json
import re
import secrets
import zipfile
from contextlib import closing

import httpx
import pytest
from playwright.sync_api import expect

from solver.example import example_files
from solver.problem.job import Job
from tests import periods
from tests.app.web.views import MARKUP, markup_job, walk_result_views
from tests.block_rules import alternating_job
from tests.maps import river_job
from tests.relay import Relay
from tests.service_jobs import infeasible_job, lasting_job, small_job
from tests.services import embedded_service
from tests.shared import SHARED

KEY = secrets.token_hex(16)


@pytest.fixture(scope="module")
def api(browser, tmp_path_factory):
    with (
        embedded_service(tmp_path_factory.mktemp("data"), first_key=KEY, solver_cores=1) as service,
        httpx.Client(
            base_url=service.url, headers={"Authorization": f"Bearer {KEY}"}, timeout=120
        ) as client,
    ):
        yield client


@pytest.fixture
def visit(tab, api):
    """Opens a view in a tab that already holds the key. No job is left to hold up the next test."""
    tab.page.add_init_script(f"sessionStorage.setItem('omloop-key', '{KEY}')")
    yield lambda fragment, url=api.base_url: tab.open(f"{url}/", fragment)
    for job in api.get("/v1/jobs", params={"status": ["queued", "running"]}).json()["items"]:
        api.post(f"/v1/jobs/{job['id']}/cancel")


def submit(api, job):
    return api.post("/v1/jobs", json=job).raise_for_status().json()["id"]


def job_id(page):
    page.wait_for_url(re.compile("#/jobs/"))
    return page.url.split("#/jobs/")[1].split("/")[0]


def choose_file(page, label, name, data):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    page.get_by_label(f"{label} file", exact=True).set_input_files(file)
    return page.get_by_role("group", name=label, exact=True)


def choose_small_timetable(page):
    choose_file(page, "Timetable", "small.json", json.dumps(small_job()["timetable"]).encode())


def stat(page, label):
    term = page.get_by_role("term").get_by_text(label, exact=True)
    return page.locator(".stats > div", has=term).locator(".value")


def status(page):
    return page.locator(".subtitle .badge")


def operator_files():
    """A feed, its counts, a date, and that day's trips in all and with a count."""
    if not SHARED.is_dir():
        files = example_files()
        date = json.loads(files["job.json"])["date"]
        trips = len(json.loads(files["timetable.json"])["trips"])
        return files["timetable.zip"], files["counts.csv"], date, trips, trips
    feed = (SHARED / "feeds" / "carta-chattanooga.zip").read_bytes()
    counts = (SHARED / "feeds" / "carta-chattanooga-counts.csv").read_bytes()
    return feed, counts, "2020-08-17", 615, 562


def blocks_by_trip(feed_path):
    with zipfile.ZipFile(feed_path) as feed:
        rows = csv.DictReader(io.StringIO(feed.read("trips.txt").decode("utf-8-sig")))
        return {row["trip_id"]: row["block_id"] for row in rows}


def test_from_a_feed_to_a_downloaded_and_compared_plan(tab, visit, api):
    feed, counts, date, trip_count, counted = operator_files()
    page = visit("new")
    choose_file(page, "Timetable", "feed.zip", feed)
    page.get_by_label("Day to plan").select_option(date)
    choose_file(page, "Passenger counts", "counts.csv", counts)
    expect(stat(page, "Trips with a count")).to_have_text(f"{counted:,}")
    expect(stat(page, "Trips")).to_have_text(f"{trip_count:,}")
    page.get_by_label("Split full trips").check()
    page.get_by_label("Name", exact=True).fill("Split")
    page.get_by_label("Search at most").fill("5")
    assert tab.accessibility_faults() == []
    page.get_by_role("button", name="Make the plan").click()

    split = job_id(page)
    expect(status(page)).to_have_text("Done")
    result = api.get(f"/v1/jobs/{split}/result").json()
    assert (result["model"], result["date"]) == ("mv-st", date)
    expect(stat(page, "Buses")).to_have_text(str(result["vehicle_count"]))
    tab.open_section("Progress")
    expect(stat(page, "Best cost")).to_have_text(f"{result['cost']['total']:,.0f}")
    expect(page.locator(".drawing .curve").first).to_be_attached()

    tab.open_section("Schedule")
    trip = next(step for step in result["vehicles"][0]["activities"] if step["kind"] == "service")
    page.get_by_label("Find", exact=True).fill(trip["trip"])
    expect(page.locator(".gantt-details")).to_contain_text(trip["start"][:5])
    expect(page.locator(".gantt-details")).to_contain_text(f"Trip {trip['trip']}")

    tab.open_section("Downloads")
    with page.expect_download() as download:
        page.get_by_label("Download GTFS").click()
    assert download.value.suggested_filename == "gtfs.zip"
    exported = io.BytesIO(api.get(f"/v1/jobs/{split}/exports/gtfs").content)
    blocks = blocks_by_trip(download.value.path())
    assert blocks == blocks_by_trip(exported) != blocks_by_trip(io.BytesIO(feed))
    assert tab.accessibility_faults() == []

    page.get_by_role("link", name="Change and run again").click()
    page.get_by_label("Keep today's bus types").check()
    page.get_by_label("Name", exact=True).fill("Fixed")
    page.get_by_role("button", name="Make the plan").click()
    fixed = job_id(page)
    expect(status(page)).to_have_text("Done")
    page.get_by_role("link", name="Compare…").click()
    page.get_by_label("Compare Split").check()
    assert tab.accessibility_faults() == []
    page.get_by_role("button", name="Compare").click()

    settings = page.get_by_role("table", name="Setting").locator("tbody tr")
    expect(settings).to_have_text([re.compile(r"What may change.*SV-FT.*MV-ST")])
    costs = page.get_by_role("row", name="Cost for the day").get_by_role("cell")
    totals = [api.get(f"/v1/jobs/{id}").json()["progress"]["cost"] for id in (fixed, split)]
    expect(costs).to_contain_text([f"{total:,.0f}" for total in totals])
    assert tab.accessibility_faults() == []


def test_a_bad_file_is_refused_with_its_row_and_column(tab, visit):
    page = visit("new")
    table = b"trip,line,from,to,departure,arrival\na,1,A,B,07:00,07:30\nb,1,B,A,soon,08:30\n"
    zone = choose_file(page, "Timetable", "trips.csv", table)
    expect(zone.get_by_role("alert")).to_contain_text("trips.csv, row 3, column departure")
    choose_file(page, "Timetable", "trips.csv", table.replace(b"soon", b"08:00"))
    expect(zone).to_contain_text("2 trips, 1 line")
    expect(zone.get_by_role("alert")).to_have_count(0)
    tab.expect_failed_requests("422")


def test_what_cannot_be_true_shows_before_the_plan_is_made(visit):
    page = visit("new")
    table = b"trip,line,from,to,departure,arrival\na,1,A,B,07:00,07:30\nb,1,A,B,07:00,07:30\n"
    choose_file(page, "Timetable", "trips.csv", table)
    expect(page.get_by_text("Copies: b (as a)").last).to_be_visible()


def test_no_plan_starts_while_a_file_is_on_its_way(visit, api):
    page, held = visit("new"), []
    choose_small_timetable(page)
    expect(stat(page, "Trips")).to_be_visible()
    page.route(re.compile("/v1/passenger-counts"), lambda route: held.append(route))
    trip = small_job()["timetable"]["trips"][0]["id"]
    choose_file(page, "Passenger counts", "counts.csv", f"trip,passengers\n{trip},7\n".encode())
    page.get_by_role("button", name="Make the plan").click()
    expect(page.get_by_text("A file is still being read")).to_be_visible()
    held[-1].continue_()
    expect(stat(page, "Trips with a count")).to_have_text("1")
    page.get_by_role("button", name="Make the plan").click()
    assert api.get(f"/v1/jobs/{job_id(page)}/request").json()["passenger_counts"]


def test_a_fault_shows_at_its_field_and_only_edited_lists_are_sent(tab, visit, api):
    page = visit("new")
    choose_small_timetable(page)
    places = page.get_by_label("Places, bus type 1")
    places.fill("many")
    places.press("Tab")
    expect(places).to_have_attribute("aria-invalid", "true")
    places.fill("77")
    page.get_by_label("Type, bus type 1").fill("Mine")
    page.get_by_text("Layover and other rules").click()
    layover = page.locator("details").get_by_label("Least layover (minutes)")
    layover.fill("-3")
    page.get_by_role("button", name="Make the plan").click()
    expect(layover).to_have_accessible_description(re.compile("0"))
    expect(layover).to_be_focused()
    assert tab.accessibility_faults() == []

    layover.fill("3")
    page.get_by_role("button", name="Make the plan").click()
    sent = Job(**api.get(f"/v1/jobs/{job_id(page)}/request").json())
    assert (sent.fleet.vehicle_types[0].id, sent.fleet.vehicle_types[0].capacity) == ("Mine", 77)
    assert sent.fleet.depots == ()
    assert sent.rules.min_layover_minutes == 3
    expect(status(page)).to_have_text("Done")
    tab.expect_failed_requests("422")


def test_every_model_is_tried_and_compared(visit):
    page = visit("new")
    choose_small_timetable(page)
    page.get_by_role("button", name="Try every model").click()
    expect(page.get_by_role("heading", name="4 plans compared")).to_be_visible()
    expect(page.locator(".subtitle")).to_be_empty()
    costs = page.get_by_role("row", name="Cost for the day").get_by_role("cell")
    expect(costs).to_have_text([re.compile(r"\d")] * 4)
    settings = page.get_by_role("table", name="Setting").locator("tbody tr")
    expect(settings).to_have_text([re.compile("SV-FT.*SV-MT.*MV-MT.*MV-ST")])


def choose_alternating_timetable(page):
    timetable = alternating_job()["timetable"] | {"stations": [{"id": "A", "lat": 52, "lon": 5}]}
    choose_file(page, "Timetable", "turns.json", json.dumps(timetable).encode())


def test_a_timetable_with_blocks_starts_like_today_and_each_rule_reaches_the_job(tab, visit, api):
    page = visit("new")
    choose_alternating_timetable(page)
    expect(page.get_by_label("No harder to run than today")).to_be_checked()
    for title in ("Penalties", "Line groups and delays", "Keep blocks, or build"):
        page.locator("summary", has_text=title).click()
    page.get_by_label("Price per pull-out").fill("7")
    page.get_by_label("Group of 2").fill("north")
    page.get_by_label("Mean delay of 1").fill("4")
    page.get_by_label("y", exact=True).check()
    assert tab.accessibility_faults() == []
    page.get_by_role("button", name="Make the plan").click()
    request = api.get(f"/v1/jobs/{job_id(page)}/request").json()
    assert request["rules"] == {"like_today": True, "pull_out_cost": 7, "line_groups": [["2"]]}
    assert request["locks"] == {"blocks": ["y"]}
    assert request["delays"] == {"line_mean_minutes": {"1": 4}}
    expect(status(page)).to_have_text("Done")
    tab.open_section("Summary")
    changes = page.get_by_role("row", name="Line changes").get_by_role("cell")
    expect(changes.first).to_have_text("0")


def test_the_trade_off_charts_five_plans_and_today(tab, visit):
    page = visit("new")
    choose_alternating_timetable(page)
    page.get_by_role("button", name="Show the trade-off").click()
    rows = page.get_by_role("table", name="What the saving costs").locator("tbody tr")
    expect(rows).to_have_text([re.compile(name) for name in ("Today", "like", *"234", "cheapest")])
    expect(page.locator(".drawing .point")).to_have_count(2 * 6)
    page.set_viewport_size({"width": 390, "height": 800})
    assert tab.accessibility_faults() == []
    assert not tab.scrolls_sideways()


def test_the_forms_defaults_are_the_services(visit):
    settings = visit("new").evaluate(
        "import('./static/js/start/settings.js').then(module => module.ALL_SETTINGS)"
    )
    assert settings
    for setting in settings:
        retiming = {"hub_connections": {}} if "/hub_connections/" in setting["pointer"] else {}
        job = Job(timetable="any", retiming=retiming, crew={"preset": "eu-561"})
        value = job.model_dump(mode="json")
        for name in setting["pointer"].split("/")[1:]:
            value = value[name]
        assert setting["preset"] == value, setting
    parts = "rules", "retiming", "reading", "estimates", "locks"
    fields = {f"/{part}/{name}" for part in parts for name in job.model_dump()[part]}
    assert fields - {setting["pointer"] for setting in settings} == set()


def test_a_watched_job_outlives_a_lost_connection_and_keeps_its_best_when_stopped(tab, visit, api):
    id = submit(api, lasting_job())
    with closing(Relay(str(api.base_url))) as relay:
        page = visit(f"jobs/{id}", relay.url)
        expect(stat(page, "Best cost")).to_have_text(re.compile(r"\d"))
        expect(stat(page, "Time left")).to_contain_text("min")
        assert tab.accessibility_faults() == []

        tab.open_section("Schedule")
        expect(page.get_by_text("The search goes on")).to_be_visible()
        with page.expect_response(re.compile("/events")):
            tab.open_section("Progress")
        expect(page.locator(".drawing .curve").first).to_be_attached()

        relay.cut()
        expect(page.locator("#connection")).to_contain_text("lost")
        with page.expect_response(re.compile("/events")) as resumed:
            relay.mend()
        assert int(resumed.value.request.headers["last-event-id"]) > 0
        expect(page.locator("#connection")).to_be_empty()

        page.get_by_role("button", name="Stop and keep the best").click()
        expect(status(page)).to_have_text("Stopped")
        tab.open_section("Summary")
        expect(page.get_by_text("The search was stopped early")).to_be_visible()
        cost = api.get(f"/v1/jobs/{id}/result").json()["cost"]["total"]
        expect(stat(page, "Cost for the day")).to_have_text(f"{cost:,.0f}")
    tab.expect_failed_requests("net::ERR_")


def test_a_failed_job_says_why_and_can_be_mended_and_deleted(tab, visit, api):
    id = submit(api, infeasible_job())
    page = visit(f"jobs/{id}")
    expect(status(page)).to_have_text("Failed")
    cause = api.get(f"/v1/jobs/{id}").json()["error"]["errors"][0]["message"]
    expect(page.get_by_role("alert")).to_contain_text(cause)
    page.get_by_role("link", name="Change and run again").click()
    page.get_by_label("Available, bus type 1").fill("")
    page.get_by_role("button", name="Make the plan").click()
    expect(status(page)).to_have_text("Done")

    visit(f"jobs/{id}")
    expect(status(page)).to_have_text("Failed")
    page.get_by_role("button", name="Delete").click()
    expect(page.get_by_role("heading", name="Plans")).to_be_visible()
    page.go_back()
    expect(page.get_by_role("heading", name="Not found")).to_be_visible()
    tab.expect_failed_requests("404", "422")


def test_every_view_shows_markup_as_text_and_is_accessible(tab, visit, api):
    id = submit(api, markup_job())
    page = visit(f"jobs/{id}")
    expect(status(page)).to_have_text("Done")
    walk_result_views(tab)
    page.get_by_role("link", name="Change and run again").click()
    page.get_by_label("Shift lines by a few minutes").check()
    expect(page.get_by_role("checkbox", name=MARKUP)).to_be_visible()
    assert not tab.scrolls_sideways()
    for fragment in ("jobs", f"compare?jobs={id},{id}"):
        visit(fragment)
        expect(page.get_by_role("link", name=MARKUP).first).to_be_visible()
        assert not tab.scrolls_sideways()


def test_the_key_is_asked_for_and_never_put_in_a_url(tab, api):
    page = tab.open(f"{api.base_url}/", "jobs")
    page.get_by_label("Key", exact=True).fill("wrong")
    page.keyboard.press("Enter")
    expect(page.get_by_text("That key was not accepted")).to_be_visible()
    assert tab.accessibility_faults() == []
    page.get_by_label("Key", exact=True).fill(KEY)
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Plans")).to_be_visible()
    assert not any(KEY in url for url in tab.requests)
    page.get_by_role("button", name="Forget key").click()
    expect(page.get_by_role("dialog")).to_be_visible()
    tab.expect_failed_requests("401")


def test_the_page_has_a_strict_policy_and_serves_only_its_own_files(api):
    policy = api.get("/").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert "unsafe" not in policy
    assert api.get("/static/..%2Froutes.py").status_code == 404


def test_the_empty_runs_are_downloaded_corrected_and_given_back(tab, visit, api):
    page = visit("new")
    choose_file(page, "Timetable", "t.json", json.dumps(river_job()["timetable"]).encode())
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the empty runs").click()
    corrected = re.sub(rb"\nW,E,[^\r]*", b"\nW,E,19,9,", download.value.path().read_bytes())
    expect(choose_file(page, "Deadheads", "runs.csv", corrected)).to_contain_text("20 rows")
    page.get_by_role("button", name="Make the plan").click()
    expect(status(page)).to_have_text("Done")
    tab.open_section("Empty runs")
    expect(page.get_by_role("row", name="Your deadheads")).to_have_text("Your deadheads1199")
    expect(page.get_by_role("table", name="Runs to check first").locator("tr")).to_have_count(3)
    tab.open_section("Downloads")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download Empty runs").click()
    assert b"\r\nW,E,19,9,catalogue\r\n" in download.value.path().read_bytes()


def test_from_typed_batteries_to_the_study(tab, visit, api):
    job = markup_job() | {"model": "sv-ft", "limits": {"iterations": 2000}}
    page = visit(f"new?from={submit(api, job)}")
    for title in ("Batteries", "Chargers", "Energy prices"):
        page.locator("summary", has_text=title).click()
    page.get_by_role("button", name="Add a charger").click()
    page.get_by_role("button", name="Add a price").click()
    for label, text in {
        "Battery kWh, bus type 1": "90000",
        "kWh per km, bus type 1": "1.5",
        "Taper (kWh=kW), bus type 1": "70=20",
        "Depot or station id, charger 1": "D",
        "kW a point, charger 1": "60",
        "Points, charger 1": "2",
        "From, price 1": "00:00",
        "Per kWh, price 1": "0.2",
    }.items():
        page.get_by_label(label, exact=True).fill(text)
    page.keyboard.press("Tab")
    expect(page.get_by_text("Is that in Wh or MWh?")).to_be_visible()
    page.get_by_label("Battery kWh, bus type 1").fill("90")
    assert tab.accessibility_faults() == []
    page.get_by_role("button", name="Study electric buses").click()

    expect(page.get_by_role("table", name="The cases").get_by_role("row")).to_have_count(6)
    ids = page.url.split("jobs=")[1].split("&")[0].replace("%2C", ",").split(",")
    request = api.get(f"/v1/jobs/{ids[1]}/request").json()
    assert request["study"]["case"] == "depot"
    assert request["fleet"]["vehicle_types"][0]["battery"]["taper"][0]["above_kwh"] == 70
    assert request["fleet"]["chargers"][0]["points"] == 2
    tab.expect_failed_requests("422")


def test_duties_are_planned_from_an_uploaded_table_that_the_form_changes(tab, visit, api):
    page = visit("new")
    choose_small_timetable(page)
    page.get_by_label("Rules for duties").select_option("de-local")
    page.get_by_text("Duty types", exact=True).click()
    expect(page.get_by_label("end a stretch (minutes), duty type 1")).to_have_value(
        "30 or 20+20 or 15+15+15"
    )
    page.get_by_label("Rules for duties").select_option("")
    choose_file(page, "Duty rules", "rules.csv", b"id,wage,max spread,max pieces\nown,30,600,2\n")
    page.get_by_text("Duty types", exact=True).click()
    page.get_by_label("Cost per duty, duty type 1").fill("77")
    page.get_by_label("Buses and duties").select_option("sequential")
    assert tab.accessibility_faults() == []
    page.get_by_role("button", name="Make the plan").click()
    planned = job_id(page)
    expect(status(page)).to_have_text("Done")
    (kind,) = api.get(f"/v1/jobs/{planned}/request").json()["crew"]["duty_types"]
    assert (kind["id"], kind["fixed_cost"]) == ("own", 77)
    tab.open_section("Duties")
    duties = api.get(f"/v1/jobs/{planned}/result").json()["duties"]
    expect(stat(page, "Duties")).to_have_text(str(len(duties)))


def test_a_period_is_chosen_in_the_form_and_each_day_type_can_be_viewed(visit):
    page = visit("new")
    choose_file(page, "Timetable", "feed.zip", periods.feed(*periods.TRIPS, "s 3 sat 7:30 9:00"))
    expect(page.get_by_label("Day to plan")).to_have_value("2027-01-09")
    page.get_by_label("Plan a period").check()
    expect(page.get_by_label("Last date")).to_have_value("2027-01-15")
    expect(page.get_by_role("table", name="Day types").get_by_role("row")).to_have_count(4)
    page.get_by_label("No harder to run than today").uncheck()
    page.get_by_role("button", name="Make the plan").click()
    expect(stat(page, "Buses for the period")).to_have_text("3")
    expect(stat(page, "Buses")).to_have_text("3")
    page.get_by_role("combobox", name="Day type").select_option("2027-01-11")
    expect(stat(page, "Buses")).to_have_text("2")
    page.get_by_role("link", name="Downloads").click()
    with page.expect_download() as saved:
        page.get_by_role("button", name="Download CSV").click()
    assert "w1" in saved.value.path().read_text()
