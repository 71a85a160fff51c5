"""Editing a plan in Chromium, against the real service."""

import csv
import io
import re
import zipfile

from playwright.sync_api import expect

from tests import crews
from tests.app.web.views import open_job, two_lines
from tests.strategies import bus

ROW_HEIGHT, FIRST_BUS = 26, 28 + 26


def open_editor(tab, service, job):
    url, client = service
    job_id = client.wait(client.submit(job).id).id
    page = tab.open(f"{url}/", f"jobs/{job_id}/edit")
    expect(page.get_by_role("button", name="Undo")).to_be_disabled()
    return page, job_id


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

    for key in "Escape", "ArrowDown", "End", "s":
        chart.press(key)
    expect(page.locator(".gantt-details")).to_contain_text("Bus 3")
    for key in "m", "ArrowUp", "Enter":
        chart.press(key)
    expect(page.locator(".gantt-details")).to_contain_text(re.compile("Trip d.*Bus 2"))
    chart.press("l")
    expect(page.get_by_role("button", name="Unlock")).to_be_visible()
    page.get_by_role("button", name="Plan the rest around my edits").click()
    page.wait_for_url(lambda url: parent not in url)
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


def test_a_duty_is_cut_given_to_a_busy_driver_and_joined_again(tab, service):
    job = crews.crew_job([*crews.shuttle("x", 360, 4), *crews.shuttle("y", 370, 4)])
    page, _ = open_editor(tab, service, job)
    chart, broken = page.locator(".gantt"), page.locator(".broken-rules")
    page.get_by_label("Rows").select_option("Duties")
    for key in "ArrowDown", "End", "s":
        chart.press(key)
    expect(page.locator(".gantt-details")).to_contain_text("Duty 3")
    for key in "m", "ArrowUp", "Enter":
        chart.press(key)
    expect(broken).to_contain_text("Duty 2: A driver cannot get to the next piece")
    assert tab.accessibility_faults() == []
    page.get_by_role("button", name="Give it to duty 1").click()
    expect(page.locator(".stats .note")).to_have_text(["as planned"] * 3)

    page.get_by_label("Rows").select_option("Buses")
    for key in "ArrowDown", "End", "s":
        chart.press(key)
    broken.get_by_role("listitem").filter(has_text="no driver").get_by_role("button").click()
    page.get_by_role("button", name="Give it to a new duty").click()
    expect(broken).to_have_count(0)


def test_a_link_a_type_and_the_fleet_are_explained_and_today_is_shown_beside(tab, service):
    job = two_lines() | {"model": "mv-mt"}
    job["fleet"]["vehicle_types"] = [bus("small", capacity=20), bus("large", capacity=80)]
    loads = zip(job["timetable"]["trips"], (60, 60, 5, 5), "xyyx", strict=True)
    job["timetable"]["trips"] = [t | {"passengers": n, "block": block} for t, n, block in loads]
    job["fleet"]["vehicle_types"][1]["fixed_cost"] += 1
    page, _ = open_editor(tab, service, job)
    page.get_by_label("Find").fill("c")
    page.locator(".gantt").press("ArrowDown")
    reasons = page.locator(".reasons")
    expect(reasons).to_contain_text("A smaller bus would do, but this one also runs line")
    expect(reasons).to_contain_text(
        re.compile(r"It follows line 2, in at B.*The next best is bus \d")
    )
    page.get_by_text("Why 2 buses?").click()
    expect(page.locator("details")).to_contain_text("2 trips that leave from 06:30 to 07:00")
    tab.open_section("What changed")
    expect(page.get_by_label("Compare with")).to_have_value("today")
    expect(page.locator("main")).to_contain_text("2 of 2 buses differ")
    assert tab.accessibility_faults() == []


def test_a_depot_that_was_chosen_is_put_back_after_planning_again(tab, service):
    job = two_lines()
    job["fleet"]["depots"].append({"id": "Far", "lat": 52.4, "lon": 5.5})
    job["rules"] = {"depot_return": "home"}
    page, parent = open_editor(tab, service, job)
    page.locator(".gantt").press("ArrowDown")
    page.get_by_label("Depot", exact=True).select_option("Far")
    expect(page.get_by_role("button", name="Undo")).to_be_enabled()
    page.get_by_role("button", name="Plan the rest around my edits").click()
    expect(page.locator("main")).to_contain_text("This draft puts them back")
    tab.open_section("Downloads")
    page.get_by_role("link", name="Save them as a new plan first").click()
    page.get_by_role("button", name="Save and export").click()
    page.wait_for_url("**/downloads")
    assert open_job(page) != parent
    assert service[1].result(open_job(page))["figures"]["vehicles_by_depot"]["Far"] == 1
