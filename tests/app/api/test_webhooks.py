"""Webhooks, against receivers that the tests start on loopback."""

import pytest
from standardwebhooks import Webhook, WebhookVerificationError

from app.store.webhooks import refusal
from tests.service_jobs import small_job
from tests.services import wait_for
from tests.webhook_receiver import receiver


def test_a_webhook_is_signed_retried_and_never_redirected(caller):
    with receiver(200) as elsewhere, receiver(500, 307, 204, location=elsewhere.url) as hook:
        job = caller.run(small_job(webhook_url=hook.url))
        path = f"/v1/jobs/{job.id}/webhook"
        wait_for(lambda: caller.http.get(path).json()["delivered_at"], "the delivery")
    assert (len(hook.received), elsewhere.received) == (3, [])
    assert caller.http.get(path).json()["due_at"] is None

    verifier = Webhook(caller.http.get("/v1/webhook-secret").json()["secret"])
    for body, headers in hook.received:
        message = verifier.verify(body, headers)
        assert (message["type"], message["data"]["id"]) == ("job.succeeded", job.id)
        assert headers["webhook-id"] == job.id


def test_a_receiver_that_answers_410_is_not_tried_again(caller):
    with receiver(410) as hook:
        path = f"/v1/jobs/{caller.run(small_job(webhook_url=hook.url)).id}/webhook"
        wait_for(lambda: caller.http.get(path).json()["last_error"], "the attempt")
    delivery = caller.http.get(path).json()
    assert (delivery["attempts"], delivery["due_at"], delivery["delivered_at"]) == (1, None, None)


def test_a_rotated_secret_signs_beside_the_new_one_until_the_overlap_ends(caller):
    secrets = [caller.http.get("/v1/webhook-secret").json()["secret"]]

    def those_that_verify_after_rotating(**query):
        secrets.append(caller.http.post("/v1/webhook-secret/rotate", params=query).json()["secret"])
        with receiver(204) as hook:
            caller.client.cancel(caller.client.submit(small_job(webhook_url=hook.url)).id)
            wait_for(lambda: hook.received, "the delivery")
        return [verifies(secret, *hook.received[0]) for secret in secrets]

    assert those_that_verify_after_rotating() == [True, True]
    assert those_that_verify_after_rotating(overlap_seconds=0) == [False, False, True]
    assert caller.http.get("/v1/webhook-secret").json()["secret"] == secrets[-1]


def verifies(secret, body, headers):
    try:
        Webhook(secret).verify(body, headers)
    except WebhookVerificationError:
        return False
    return True


def test_a_host_that_is_not_allowed_is_refused_and_gets_nothing(caller):
    with receiver(200) as hook:
        job = small_job(webhook_url=hook.url.replace("127.0.0.1", "localhost"))
        answer = caller.http.post("/v1/jobs", json=job)
    assert (answer.json()["errors"][0]["code"], hook.received) == ("webhook_not_allowed", [])


@pytest.mark.parametrize(
    ("url", "allowed"),
    [
        ("https://office.example/hook", True),
        ("http://OFFICE.example:8080/", True),
        ("https://one-port.example/", True),
        ("http://one-port.example/", False),
        ("https://office.example.other.example/", False),
        ("https://office.example@other.example/", False),
        ("https://user@office.example/", False),
        ("https://other.example/#office.example", False),
        ("https://office.example:99999/", False),
        ("ftp://office.example/", False),
        ("office.example", False),
        ("http://[", False),
        ("", False),
    ],
)
def test_urls_are_matched_by_their_exact_host(url, allowed):
    assert (refusal(url, ["office.example", "one-port.example:443"]) is None) == allowed
