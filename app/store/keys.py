"""Organisations and their API keys. Only a key's digest is kept."""

import base64
import datetime
import hashlib
import secrets
from dataclasses import dataclass

from sqlalchemy import Connection, bindparam, func, select, update

from app.store.database import from_now, now, upsert
from app.store.ids import has_id, new_id
from app.store.tables import api_keys, organisations

DEFAULT_ORGANISATION = "default"
"""Owns all that is stored while there are no keys."""

_OWNER = select(api_keys.c.organisation).where(
    api_keys.c.digest == bindparam("digest"), api_keys.c.revoked_at.is_(None)
)


@dataclass(frozen=True)
class KeyRecord:
    id: str
    organisation: str
    name: str | None
    created_at: datetime.datetime
    revoked_at: datetime.datetime | None


def lock_organisation(db: Connection, name: str) -> None:
    """Hold its row until the transaction ends, making it first if it is new.

    This orders an organisation's submissions and deletions. That keeps the queue's cap and
    idempotency exact, and stops an upload from going while a job takes it up.
    """
    db.execute(
        upsert(db, organisations)
        .values(name=name, webhook_secret=_new_secret())
        .on_conflict_do_update(
            index_elements=["name"], set_={"webhook_secret": organisations.c.webhook_secret}
        )
    )


def webhook_secret(db: Connection, organisation: str) -> str:
    lock_organisation(db, organisation)
    query = select(organisations.c.webhook_secret).where(organisations.c.name == organisation)
    return str(db.execute(query).scalar_one())


def rotate_webhook_secret(db: Connection, organisation: str, overlap_seconds: float) -> str:
    """Make a new secret and return it. For `overlap_seconds`, the last one signs as well."""
    last, secret = webhook_secret(db, organisation), _new_secret()
    db.execute(
        update(organisations)
        .where(organisations.c.name == organisation)
        .values(
            webhook_secret=secret,
            old_webhook_secret=last,
            old_secret_ends_at=from_now(db, overlap_seconds),
        )
    )
    return secret


def _new_secret() -> str:
    return "whsec_" + base64.b64encode(secrets.token_bytes(32)).decode()


def new_key() -> str:
    return f"omloop_{secrets.token_urlsafe(32)}"


def add_key(db: Connection, key: str, organisation: str, name: str | None = None) -> str:
    """Keep the key and return its id. A known key stays as it is, revoked or not."""
    lock_organisation(db, organisation)
    digest = _digest(key)
    db.execute(
        upsert(db, api_keys)
        .values(
            id=new_id("key"),
            organisation=organisation,
            name=name,
            digest=digest,
            created_at=now(db),
        )
        .on_conflict_do_nothing(index_elements=["digest"])
    )
    return str(db.execute(select(api_keys.c.id).where(api_keys.c.digest == digest)).scalar_one())


def revoke_key(db: Connection, key_id: str) -> bool:
    """False if there is no such key."""
    revoked_at = func.coalesce(api_keys.c.revoked_at, now(db))
    change = update(api_keys).where(has_id(api_keys.c.id, key_id)).values(revoked_at=revoked_at)
    return db.execute(change).rowcount == 1


def list_keys(db: Connection) -> list[KeyRecord]:
    columns = api_keys.c["id", "organisation", "name", "created_at", "revoked_at"]
    return [KeyRecord(*row) for row in db.execute(select(*columns).order_by(api_keys.c.id))]


def any_key_made(db: Connection) -> bool:
    """Revoked keys count: revoking the last one must not open the service."""
    return db.scalar(select(api_keys.c.id).limit(1)) is not None


def key_owner(db: Connection, key: str) -> str | None:
    owner: str | None = db.scalar(_OWNER, {"digest": _digest(key)})
    return owner


def _digest(key: str) -> str:
    # Keys are long and random, so a slow password hash would add nothing.
    return hashlib.sha256(key.encode()).hexdigest()
