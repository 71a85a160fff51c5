"""What a scheduler can say in the form without a manual, and the words in which it answers."""

import json
import re

from playwright.sync_api import expect

from tests import periods
from tests.app.web.views import open_job, two_lines
from tests.input_files import zipped
from tests.service_jobs import lasting_job
from tests.strategies import bus

ODD_HEADERS = "Route,Here,There,Off,In,Aboard\n" + "".join(
    f"1,Ash,Mill,{hour}:00,{hour}:20,9\n1,Mill,Ash,{hour}:30,{hour}:50,9\n" for hour in range(7, 11)
)


def new_plan(tab, service, name, data):
    page = tab.open(f"{service[0]}/", "new")
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    page.get_by_label("Timetable file", exact=True).set_input_files(file)
    return page


def make_plan(page, client):
    page.get_by_role("button", name="Make the plan").click()
    return client.result(client.wait(open_job(page)).id)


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
    page.get_by_role("link", name="Plans").click()
    expect(page.get_by_role("row", name="Cheap buses")).to_contain_text("2027-01-112")
    page.go_back()
    expect(hourly).to_have_value("250.5")


def test_a_doubt_is_a_choice_and_a_depot_at_a_stop_needs_no_coordinates(tab, service):
    page = new_plan(tab, service, "town.csv", ODD_HEADERS.encode())
    asked = {
        "first stop": "Here",
        "last stop": "There",
        "departure time": "Off",
        "arrival time": "In",
    }
    for what, header in asked.items():
        question = page.get_by_role("group", name=f"Which column holds the {what}?")
        question.get_by_role("button", name=header, exact=True).click()
    page.get_by_label("holds", exact=True).select_option("the passengers")
    page.get_by_role("button", name="Read it so").click()
    page.get_by_label("At the stop, depot 1").select_option("Mill")
    page.locator(".remedy").get_by_label("Least layover (minutes)").fill("4")
    expect(page.locator("main")).not_to_contain_text(re.compile(r"(reading|rules)\.[a-z]"))
    result = make_plan(page, service[1])
    assert (result["depots"][0]["id"], result["rules"]["min_layover_minutes"]) == ("Mill", 4)
    assert ({each["id"] for each in result["stations"]}, len(result["trips"])) == (
        {"Ash", "Mill"},
        8,
    )
    assert result["trips"][0]["passengers"] == 9
    tab.expect_failed_requests("422")


def test_a_refused_file_is_read_again_once_its_feed_is_chosen(tab, service):
    page = new_plan(tab, service, "feeds.zip", zipped({f"{n}.zip": periods.feed() for n in "ab"}))
    page.get_by_role("group", name="Feed in the zip").get_by_role("button").last.click()
    expect(page.get_by_role("button", name="Download the empty runs")).to_be_visible()
    tab.expect_failed_requests("422")


def test_an_arrow_key_in_the_menu_of_earlier_files_waits_for_enter(tab, service):
    page = new_plan(tab, service, "week.zip", periods.feed())
    zone = page.get_by_role("group", name="Timetable", exact=True)
    zone.get_by_role("button", name="Remove").click()
    menu = page.get_by_label("Timetable: earlier files")
    menu.press("ArrowDown")
    expect(menu).to_be_focused()
    menu.press("Enter")
    expect(zone.locator("strong")).to_have_text("week.zip")


def test_the_headline_says_that_most_trips_were_left_out(tab, service):
    backwards = (f"x{n} 1 all 09:00 08:5{n} Nowhere" for n in range(8))
    feed = periods.feed("a 1 all 07:00 08:00", "b 1 all 09:00 10:00", *backwards)
    page = new_plan(tab, service, "feed.zip", feed)
    headline = page.locator(".callout.warn")
    expect(headline).to_contain_text(re.compile("8 of (the )?10"))
    make_plan(page, service[1])
    tab.open_section("Summary")
    expect(headline).to_contain_text(re.compile("8 of (the )?10"))


def test_a_depot_on_the_map_types_by_line_and_single_rules_reach_the_job(tab, service):
    url, client = service
    job = two_lines() | {"retiming": {}, "limits": {"iterations": 10}}
    job["fleet"]["vehicle_types"] = [bus("small"), bus("large")]
    page = tab.open(f"{url}/", f"new?from={client.submit(job).id}")
    for title in "Types by line", "Place a depot on the map", "Limits and ties by line":
        page.locator("summary", has_text=title).click()
    page.get_by_label("Today's type of line 2").select_option("large")
    page.get_by_label("Line 1 may change to large").uncheck()
    expect(page.locator(".placing .station")).to_have_count(2)
    page.locator(".placing").click()
    for label in "Lines that move with 1", "Lines that move with 2":
        page.get_by_label(label).fill("both")
    page.get_by_role("button", name="Add a connection to keep").click()
    page.set_viewport_size({"width": 390, "height": 900})
    assert (tab.accessibility_faults(), tab.scrolls_sideways()) == ([], False)
    result = make_plan(page, client)
    (depot,), sent = result["depots"], page.request.get(f"{url}/v1/jobs/{open_job(page)}/request")
    assert (round(depot["lat"], 1), round(depot["lon"], 1)) == (52, 5.5)
    assert [each["except_lines"] for each in result["vehicle_types"]] == [[], ["1"]]
    assert {t["line"]: t["current_type"] for t in result["trips"]} == {"1": "small", "2": "large"}
    retiming = sent.json()["retiming"]
    assert (retiming["tied_lines"], retiming["transfers"][0]["to_line"]) == ([["1", "2"]], "2")


def test_messages_name_settings_places_and_trips_in_words(tab, service):
    page = tab.open(f"{service[0]}/", "new")

    def call(name, *arguments):
        script = (
            f"import('./static/js/ui/wording.js').then(m => m.{name}(...{json.dumps(arguments)}))"
        )
        return page.evaluate(script)

    told = (
        "Lower max_vehicles_per_trip or grid_kw in mv-st, or set reading.skip_hidden=true in 'a_km'"
    )
    assert call("inPlainWords", told) == (
        "Lower “Most buses on one trip” or grid kw in MV-ST, or set "
        "“Leave out hidden rows and columns” in 'a_km'"
    )
    assert call("placeInWords", "/fleet/vehicle_types/0/fixed_cost") == "Bus type 1, fixed cost"
    notice = {"message": "These trips are full: t9.", "examples": ["t9"]}
    known = {"trips": [{"id": "t9", "line": "r", "departure": "07:15:00"}]}
    (named,) = call("withNames", [notice], known | {"lines": [{"id": "r", "name": "5"}]})
    assert named["message"] == "These trips are full: line 5 at 07:15 (t9)."


def test_a_comparison_tells_lifted_limits_and_unlike_types_and_can_be_stopped(tab, service):
    url, client = service
    first, second = two_lines(), two_lines()
    first["fleet"]["vehicle_types"] = [bus("bus"), bus("H10", only_lines=["1"])]
    second["fleet"]["vehicle_types"] = [bus("bus") | {"name": "Gillig 40"}, bus("H10")]
    ids = [client.wait(client.submit(job).id).id for job in (first, second)]
    page = tab.open(f"{url}/", f"compare?jobs={','.join(ids)}")
    lifted = page.get_by_role("row", name="H10: only lines").get_by_role("cell")
    expect(lifted).to_have_text(["1", "any line"])
    expect(page.get_by_role("row", name="Buses: Gillig 40").get_by_role("cell").first).to_have_text(
        "0"
    )

    running = client.submit(lasting_job()).id
    tab.open(f"{url}/", f"compare?jobs={ids[0]},{running}")
    page.get_by_role("button", name="Stop all and keep the best").click()
    assert client.wait(running, timeout_seconds=60).status == "cancelled"
    tab.open(f"{url}/", f"jobs/{ids[0]}")
    tab.typed = "Winter"
    page.get_by_role("button", name="Rename").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Winter")
