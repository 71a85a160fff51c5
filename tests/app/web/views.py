"""A job whose every name is markup, and the walk through a result's views that must survive it."""

from playwright.sync_api import expect

from tests.strategies import tiny_job, trip

MARKUP = "<img src=x onerror=alert(1)>"
CLOSING = "</script><!-- $script é"
SECTIONS = [
    "Summary",
    "Schedule",
    "Buses in use",
    "Cost",
    "Loads",
    "Changes",
    "Empty runs",
    "Map",
    "Bus sheets",
]


def _trip(id, line, route, departure, arrival, passengers, block):
    times = {"departure": f"{departure}:00", "arrival": f"{arrival}:00"}
    places = {"from": route[0], "to": route[1]}
    return {"id": id, "line": line, "passengers": passengers, "block": block, **times, **places}


def markup_job():
    """Three buses: one runs all of line 1, and the full trip `full` takes two of its own."""
    bus = {"id": "bus", "name": MARKUP, "capacity": 50, "fixed_cost": 200, "cost_per_hour": 40}
    return {
        "name": f"{MARKUP} {CLOSING}",
        "model": "mv-mt",
        "timetable": {
            "stations": [
                {"id": "A", "name": MARKUP, "lat": 52.0, "lon": 5.0},
                {"id": "B", "name": "Harbour", "lat": 52.05, "lon": 5.1},
            ],
            "trips": [
                _trip("early", "1", "AB", "00:02", "00:40", 5, "x"),
                _trip("full", MARKUP, "AB", "07:00", "07:40", 80, "y"),
                _trip("peak", "1", "BA", "07:10", "07:50", 30, "x"),
                _trip("late", "12", "AB", "24:30", "25:10", None, "x"),
            ],
        },
        "fleet": {
            "vehicle_types": [bus],
            "depots": [{"id": "D", "name": MARKUP, "lat": 52.02, "lon": 4.95}],
        },
    }


def walk_result_views(tab):
    """Each view, with its tables open, shows markup as text and passes axe-core at both widths."""
    main = tab.page.locator("main")
    expect(main.get_by_role("heading", level=1)).to_have_text(f"{MARKUP} {CLOSING}")
    for title in SECTIONS:
        tab.page.set_viewport_size({"width": 1440, "height": 900})
        tab.open_section(title)
        for summary in main.locator("summary").all():
            summary.click()
        expect(main.locator("summary:only-child")).to_have_count(0)
        if title not in ("Summary", "Cost"):
            expect(main.locator("table", has_text=MARKUP).first).to_be_visible()
        assert main.locator("img").count() == 0
        tab.page.set_viewport_size({"width": 390, "height": 800})
        assert tab.accessibility_faults() == [], title
        assert not tab.scrolls_sideways(), title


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


def open_job(page):
    page.wait_for_url(lambda url: "jobs/" in url)
    return page.url.split("jobs/")[1].split("/")[0]
