"""Reaching the database and Redis that the settings name, however they were set up."""

import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from urllib.parse import urlsplit

import psycopg
import pytest
import redis
from sqlalchemy import literal, select

from app.cli.embedded import embedded_redis
from app.settings import Settings
from app.store import keys
from app.store.broker.in_redis import RedisBroker
from app.store.broker.wake_ups import celery_app
from app.store.database import open_database
from app.store.schema import migrate
from tests.deployment import Redis
from tests.programs import require
from tests.proxies import pgbouncer

SHOW_IDLE_LIMIT = "SHOW idle_in_transaction_session_timeout"


@pytest.mark.parametrize("scheme", ["postgres", "postgresql", "postgresql+psycopg2"])
def test_a_postgres_url_may_be_spelled_in_any_usual_way(scheme):
    assert Settings(database_url=f"{scheme}://u@db/x").database == "postgresql+psycopg://u@db/x"


def test_a_database_made_in_the_c_locale_works(postgres):
    with psycopg.connect(postgres.url("postgres"), autocommit=True) as db:
        db.execute("CREATE DATABASE plain ENCODING SQL_ASCII LOCALE 'C' TEMPLATE template0")
    engine = open_database(Settings(database_url=postgres.url("plain")))
    migrate(engine)
    with engine.connect() as db:
        assert db.scalar(select(literal("Žirmūnai"))) == "Žirmūnai"
    engine.dispose()


@pytest.mark.parametrize("query", ["", "?prepare_threshold=0", "?prepare_threshold=None"])
def test_it_works_behind_pgbouncer_in_transaction_mode(postgres, query):
    name = uuid.uuid4().hex
    postgres.create_database(name)
    with pgbouncer(postgres, name) as url:
        engine = open_database(Settings(database_url=url + query))
        migrate(engine)

        def idle_limit_after_work(number):
            with engine.begin() as db:
                keys.add_key(db, f"key {number}", "us")
                assert keys.key_owner(db, f"key {number}") == "us"
                return db.exec_driver_sql(SHOW_IDLE_LIMIT).scalar()

        with ThreadPoolExecutor(8) as pool:
            assert set(pool.map(idle_limit_after_work, range(100))) == {"20s"}
        engine.dispose()
        with psycopg.connect(url) as another_program:
            assert another_program.execute(SHOW_IDLE_LIMIT).fetchone() == ("0",)


@pytest.mark.parametrize("name", ["BROKER_URL", "BROKER_READ_URL", "BROKER_WRITE_URL"])
def test_another_programs_celery_variables_do_not_take_our_wake_ups(name, monkeypatch, tmp_path):
    monkeypatch.setenv(f"CELERY_{name}", "memory://")
    settings = celery_app(f"unix://{tmp_path}/redis.sock").conf
    ours = f"redis+socket://{tmp_path}/redis.sock?virtual_host=0"
    assert (settings.broker_read_url, settings.broker_write_url) == (ours, ours)


def assert_wake_ups_arrive(url):
    RedisBroker(Settings(redis_url=url).redis_url).publish({"job_1": "quick"})
    with redis.Redis.from_url(url) as client:
        assert client.llen("omloop.quick") == 1


@pytest.mark.parametrize(
    "form", ["redis://:a;b@{address}/3", "redis://{address}?db=3&password=a;b"]
)
def test_celery_reads_a_redis_url_as_the_other_clients_do(form):
    with closing(Redis()) as server:
        with redis.Redis.from_url(server.url) as client:
            client.config_set("requirepass", "a;b")
        assert_wake_ups_arrive(form.format(address=urlsplit(server.url).netloc))


def test_a_socket_url_may_name_a_password_and_a_database():
    require("redis-server")
    with embedded_redis() as url:
        with redis.Redis.from_url(url) as client:
            client.config_set("requirepass", "secret")
        assert_wake_ups_arrive(f"{url}?password=secret&db=3")


def test_celery_checks_certificates_against_the_urls_authority():
    link = celery_app("rediss://cache?ssl_ca_certs=/ca.pem").connection_for_read()
    assert link.ssl == {"ssl_cert_reqs": "required", "ssl_ca_certs": "/ca.pem"}
