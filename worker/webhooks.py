"""Sending the webhooks that are due, signed as Standard Webhooks defines."""

import datetime
import json
import logging
import ssl

import httpx
from standardwebhooks import Webhook

from app.logs import log_context
from app.settings import Settings
from app.store.database import open_database
from app.store.webhooks import GONE, Delivery, record_attempt, refusal, take_due

log = logging.getLogger(__name__)

TIMEOUT_SECONDS = 10
HOLD_SECONDS = 60


def send_due(settings: Settings) -> None:
    engine = open_database(settings)
    while True:
        with engine.begin() as db:
            delivery = take_due(db, HOLD_SECONDS)
        if delivery is None:
            return
        # The list of hosts may have shrunk since the job was accepted.
        error = refusal(delivery.url, settings.webhook_hosts) or _post(delivery)
        with engine.begin() as db:
            record_attempt(db, delivery, error, settings.webhook_retry_seconds)
        with log_context(job_id=delivery.job.id, attempt=delivery.attempt, error=error):
            log.info("The webhook failed" if error else "Delivered the webhook")


def _post(delivery: Delivery) -> str | None:
    """What went wrong, or None. No redirect is followed, and no answer's body is read."""
    job = delivery.job.model_dump(mode="json")
    body = json.dumps(
        {"type": f"job.{job['status']}", "timestamp": job["finished_at"], "data": job}
    )
    moment = datetime.datetime.now(datetime.UTC)
    signatures = (Webhook(each).sign(delivery.job.id, moment, body) for each in delivery.secrets)
    headers = {
        "content-type": "application/json",
        "webhook-id": delivery.job.id,
        "webhook-timestamp": str(int(moment.timestamp())),
        "webhook-signature": " ".join(signatures),
    }
    try:
        with httpx.stream(
            "POST",
            delivery.url,
            content=body,
            headers=headers,
            timeout=TIMEOUT_SECONDS,
            follow_redirects=False,
            trust_env=False,
            verify=ssl.create_default_context(),
        ) as answer:
            if answer.status_code == httpx.codes.GONE:
                return GONE
            return None if answer.is_success else f"The receiver answered {answer.status_code}."
    except httpx.HTTPError as error:
        return f"The receiver could not be reached: {type(error).__name__}."
