"""The duty chart and the duty cards, in the report."""

import pytest
from playwright.sync_api import expect

from app.web.report import render_report
from tests.app.web.views import MARKUP
from tests.crews import crew_job, planned, shuttle


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    trips = [*shuttle("1", 360, 12), *shuttle("2", 400, 10)]
    kind = {"id": MARKUP, "max_stretch_minutes": 270, "breaks": [[30]]}
    today = [{"duty": MARKUP + trip["block"], "trip": trip["id"]} for trip in trips]
    result = planned(crew_job(trips, kind, sign_on_minutes=10, job={"duties": today}))
    path = tmp_path_factory.mktemp("duties") / "report.html"
    path.write_text(render_report(result), "utf-8")
    return result, path.as_uri()


def test_the_chart_has_every_piece_and_todays_duties_too(tab, report):
    result, address = report
    page = tab.open(address, "duties")
    expect(page.locator(".stats .value").first).to_have_text(str(len(result.duties)))
    expect(page.locator(".track .piece")).to_have_count(sum(len(d.pieces) for d in result.duties))
    assert tab.accessibility_faults() == []
    page.get_by_label("Show", exact=True).select_option("today")
    expect(page.locator(".duty-row").last).to_contain_text(MARKUP)


def test_a_piece_leads_to_its_bus_and_that_to_the_duty_card(tab, report):
    result, address = report
    page, duty = tab.open(address, "duties"), result.duties[-1]
    page.locator(".duty-row").last.locator(".piece").last.click()
    details = page.locator(".gantt-details")
    expect(details).to_contain_text(f"Bus {duty.pieces[-1].vehicle}")
    details.get_by_role("link", name=f"Duty {duty.id}").click()
    expect(page.locator(".sheet tbody tr").first).to_contain_text("Sign on")
    expect(page.get_by_text("Take bus")).to_have_count(len(duty.pieces))
    assert tab.accessibility_faults() == []
