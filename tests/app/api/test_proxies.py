"""The service behind a real nginx: with no key made, and under a sub-path."""

from urllib.request import urlopen

import httpx
import pytest
from playwright.sync_api import expect

from app.api.access import needs_key
from app.api.proxies import route_path, under_sub_path
from omloop import Client
from tests.browser import Tab, chromium
from tests.proxies import nginx
from tests.service_jobs import small_job, timetable
from tests.services import PATIENCE_SECONDS, embedded_service

KEEP_ALIVE = "proxy_http_version 1.1; proxy_set_header Connection '';"
# Each way to serve a sub-path that the manual gives, but for the setting.
SUB_PATHS = """
location /cut/ {{ proxy_pass {url}/; proxy_set_header X-Forwarded-Prefix /cut; }}
location /a/kept/ {{ proxy_pass {url}; proxy_set_header X-Forwarded-Prefix /a/kept/; }}
location /untold/ {{ proxy_pass {url}/; }}
"""


@pytest.fixture(scope="module")
def keyless(tmp_path_factory):
    folder = tmp_path_factory.mktemp("keyless")
    with embedded_service(folder, slots=0, quick_slots=0, root_path="buses/") as server:
        yield server


@pytest.fixture(scope="module")
def proxy(service):
    with nginx(SUB_PATHS.format(url=service.url)) as url:
        yield url


@pytest.mark.parametrize(
    "directives",
    [
        "",
        "proxy_http_version 1.1;",
        f"{KEEP_ALIVE} proxy_set_header X-Real-IP $remote_addr;",
        f"{KEEP_ALIVE} proxy_set_header X-Forwarded-For $remote_addr;",
        f"{KEEP_ALIVE} proxy_set_header X-Forwarded-Proto $scheme;",
        f"{KEEP_ALIVE} proxy_set_header Forwarded for=$remote_addr;",
        f"{KEEP_ALIVE} proxy_set_header Via '1.1 front';",
    ],
)
def test_with_no_key_made_a_proxy_on_the_same_host_lets_no_one_in(keyless, directives):
    with nginx(f"location / {{ proxy_pass {keyless.url}; {directives} }}") as url:
        for path in ("/v1/jobs", "/buses/v1/jobs", "/metrics"):
            answer = httpx.get(url + path, timeout=60)
            assert answer.status_code == 403
            assert "proxy" in answer.json()["detail"]
            assert httpx.get(keyless.url + path, timeout=60).status_code == 200
        assert httpx.get(f"{url}/healthz", timeout=60).status_code == 200


def test_direct_clients_that_close_their_connections_are_let_in(keyless):
    url = f"{keyless.url}/v1/jobs"
    with urlopen(url, timeout=60) as answer:
        assert answer.status == 200
    assert httpx.get(url, headers={"Connection": "close"}, timeout=60).status_code == 200


def test_start_up_says_that_a_proxy_needs_a_key(keyless):
    assert "behind any proxy, make a key" in keyless.output()


@pytest.mark.parametrize("path", ["/v1/timetables", "/buses/v1/timetables"])
def test_a_configured_sub_path_is_kept_whether_or_not_the_proxy_cuts_it(keyless, path):
    answer = httpx.post(keyless.url + path, json=timetable(), timeout=PATIENCE_SECONDS)
    assert answer.headers["location"] == f"/buses/v1/timetables/{answer.json()['id']}"


@pytest.mark.parametrize("prefix", ["/cut", "/a/kept"])
def test_locations_and_the_document_keep_the_sub_path(proxy, caller, prefix):
    with httpx.Client(base_url=proxy, headers=caller.http.headers, timeout=60) as http:
        for path, body in {"timetables": timetable(), "jobs": small_job()}.items():
            made = http.post(f"{prefix}/v1/{path}", json=body)
            assert http.get(made.headers["location"]).json()["id"] == made.json()["id"]
        assert http.get(f"{prefix}/v1/jobs/?limit=1", follow_redirects=True).json()["items"]
        assert http.get(f"{prefix}/openapi.json").json()["servers"] == [{"url": prefix}]
    assert httpx.get(f"{proxy}{prefix}/v1/jobs", timeout=60).status_code == 401
    with Client(proxy + prefix, caller.key) as client:
        assert client.wait(made.json()["id"], timeout_seconds=PATIENCE_SECONDS).has_result


def test_the_reference_works_under_a_sub_path_that_the_service_is_not_told_of(proxy):
    with chromium() as browser:
        tab = Tab(browser)
        tab.page.goto(f"{proxy}/untold/docs#/operations/liveness")
        tab.page.get_by_role("button", name="Try it out").click()
        tab.page.get_by_role("button", name="Execute").click()
        expect(tab.page.locator(".live-responses-table")).to_contain_text('"ok"')
    assert f"{proxy}/untold/healthz" in tab.requests
    assert [url for url in tab.requests if not url.startswith((f"{proxy}/untold/", "data:"))] == []


@pytest.mark.parametrize("claimed", ["/v1", "/v1/jobs", "//other.example", "/x/..", '/"><b>'])
def test_no_claimed_sub_path_opens_a_route(service, claimed):
    answer = httpx.get(f"{service.url}/v1/jobs", headers={"X-Forwarded-Prefix": claimed})
    assert answer.status_code in (401, 404)


def test_a_sub_path_is_never_joined_to_a_target_with_no_slash():
    scope = under_sub_path({"path": "ics", "headers": [(b"x-forwarded-prefix", b"/metr")]}, "")
    assert needs_key(scope["path"]) == needs_key(route_path(scope))
