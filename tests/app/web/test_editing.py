"""Editing a plan in Chromium, against the real service."""

import csv
import io
import re
import zipfile

import pytest
from playwright.sync_api import expect

from omloop import Client
from tests import crews
from tests.services import embedded_service
from tests.strategies import tiny_job, trip

ROW_HEIGHT, FIRST_BUS = 26, 28 + 26


@pytest.fixture(scope="module")
def service(browser, tmp_path_factory):
    with embedded_service(tmp_path_factory.mktemp("data")) as server, Client(server.url) as client:
        yield server.url, client


def two_lines():
    """Each line has a bus, and each bus runs a long trip in the morning and one in the evening."""
    trips = [
        trip("a", "A", "06:30", "A", "11:00", "1"),
        trip("b", "B", "07:00", "B", "11:00", "2"),
        trip("c", "A", "12:00", "A", "16:00", "1"),
        trip("d", "B", "17:00", "B", "20:00", "2"),
    ]
    job = tiny_job(trips, minutes={("A", "D"): 10, ("B", "D"): 10, ("A", "B"): 20})
    job["timetable"]["stations"] = [
        {"id": n, "lat": 52, "lon": 5 + at} for at, n in enumerate("AB")
    ]
    return job | {"date": "2027-01-11"}


def open_editor(tab, service, job):
    url, client = service
    job_id = client.wait(client.submit(job).id).id
    page = tab.open(f"{url}/", f"jobs/{job_id}/edit")
    expect(page.get_by_role("button", name="Undo")).to_be_disabled()
    return page, job_id


def open_job(page):
    return page.url.split("jobs/")[1].split("/")[0]


def days(result):
    trips = {
        bus["id"]: [each.get("trip", "") for each in bus["activities"]]
        for bus in result["vehicles"]
    }
    return {name: "".join(own) for name, own in trips.items()}


def test_trips_move_by_mouse_and_keyboard_and_the_export_holds_the_edit(tab, service, tmp_path):
    (page, parent), client = open_editor(tab, service, two_lines()), service[1]
    chart, broken = page.locator(".gantt"), page.locator(".broken-rules")
    box = chart.bounding_box()
    x, y = box["x"] + box["width"] / 4, box["y"] + FIRST_BUS + ROW_HEIGHT / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x, y + ROW_HEIGHT, steps=3)
    page.mouse.up()
    expect(broken).to_contain_text("late for line 2 at 07:00 from B: it arrives at A at 11:00")
    page.reload()
    broken.get_by_role("button", name="Show").click()
    expect(page.locator(".edit-panel .loading")).to_have_count(0)
    for width in 390, 1440:
        page.set_viewport_size({"width": width, "height": 900})
        assert (tab.accessibility_faults(), tab.scrolls_sideways()) == ([], False)
    page.keyboard.press("Control+z")
    expect(broken).to_have_count(0)

    for key in "Escape", "ArrowDown", "End", "ArrowLeft", "s":
        chart.press(key)
    expect(page.locator(".gantt-details")).to_contain_text("Bus 3")
    for key in "m", "ArrowUp", "Enter":
        chart.press(key)
    expect(page.locator(".gantt-details")).to_contain_text(re.compile("Trip d.*Bus 2"))
    chart.press("l")
    expect(page.get_by_role("button", name="Unlock")).to_be_visible()
    page.get_by_role("button", name="Plan the rest around my edits").click()
    page.wait_for_url("**/schedule")
    again = days(client.result(client.wait(open_job(page)).id))

    page.go_back()
    page.get_by_role("button", name="Save as a new plan").click()
    expect(page.get_by_role("link", name="Compare with its parent")).to_be_visible()
    saved = days(client.result(open_job(page)))
    assert saved != days(client.result(parent))
    assert all(any(own in day for day in again.values()) for own in saved.values())
    feed = zipfile.ZipFile(client.download(open_job(page), "gtfs", tmp_path / "gtfs.zip"))
    blocks = {}
    for row in csv.DictReader(io.StringIO(feed.read("trips.txt").decode("utf-8-sig"))):
        blocks.setdefault(row["block_id"], []).append(row["trip_id"])
    assert sorted("".join(sorted(own)) for own in blocks.values()) == sorted(saved.values())
    tab.open_section("Summary")
    expect(page.locator("main")).to_contain_text("This plan was edited")
    page.get_by_role("link", name="Compare with its parent").click()
    page.get_by_text("Show the buses").click()
    expect(page.locator("main")).to_contain_text(f"of {len(saved)} buses differ")


def test_a_piece_that_is_handed_to_a_busy_driver_breaks_a_rule(tab, service):
    job = crews.crew_job([*crews.shuttle("x", 360, 4), *crews.shuttle("y", 370, 4)])
    page, _ = open_editor(tab, service, job)
    for key in "ArrowDown", "ArrowRight":
        page.locator(".gantt").press(key)
    page.get_by_label("Give this piece to").select_option(index=1)
    page.get_by_role("button", name="Hand over").click()
    expect(page.locator(".broken-rules")).to_contain_text("A driver cannot get to the next piece")


def test_the_form_reads_numbers_openly_and_outlives_a_reload(tab, service):
    url, client = service
    earlier = client.wait(client.submit(two_lines() | {"name": "Cheap buses"}).id)
    page = tab.open(f"{url}/", f"new?from={earlier.id}")
    page.set_viewport_size({"width": 390, "height": 900})
    fixed, hourly = (page.get_by_label(f"{n}, bus type 1") for n in ("per day", "Per hour moving"))
    for field, text in (hourly, "250,50"), (fixed, "1.200"):
        field.fill(text)
        field.blur()
    expect(page.locator(".doubt")).to_have_text("Read as 1.2. For thousands, type 1200.")
    page.reload()
    expect(hourly).to_have_value("250.5")
    expect(page.get_by_label("Name", exact=True)).to_have_value("")
    assert hourly.bounding_box()["x"] + hourly.bounding_box()["width"] < 390
