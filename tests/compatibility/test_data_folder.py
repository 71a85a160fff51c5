"""This release opens the data folder and the Postgres dump of every release, whole."""

import gzip
import json
from contextlib import closing

import pytest

from app.settings import Settings
from app.store.database import open_database
from app.store.schema import migrate
from tests.compatibility.data_folder import FOLDERS, connect, post, unpack, wait_until_idle
from tests.deployment import Postgres
from tests.services import embedded_service

each_release = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)


def as_far_as(new, old):
    """`new` without the fields that were added since `old`."""
    if isinstance(new, dict) and isinstance(old, dict):
        return {name: as_far_as(new[name], old[name]) for name in new.keys() & old.keys()}
    if isinstance(new, list) and isinstance(old, list) and len(new) == len(old):
        return list(map(as_far_as, new, old))
    return new


def test_the_first_release_has_a_folder():
    assert "1.0.0" in [folder.name for folder in FOLDERS]


def assert_whole_and_working(server, answers_file):
    answers = json.loads(gzip.decompress(answers_file.read_bytes()))
    with connect(server) as http:
        for path, old in answers.items():
            assert as_far_as(http.get(path).json(), old) == old, path

        (planned,) = http.get("/v1/jobs?label=a:b").json()["items"]
        for format in ("gtfs", "csv", "html"):
            assert http.get(f"/v1/jobs/{planned['id']}/exports/{format}").status_code == 200
        rerun = post(http, f"jobs/{planned['id']}/rerun", json={"webhook_url": None})
        wait_until_idle(http)
        assert http.get(f"/v1/jobs/{rerun}").json()["status"] == "succeeded"
        assert http.get("/v1/jobs?label=left:queued").json()["items"][0]["status"] == "succeeded"


@each_release
def test_a_data_folder_gives_its_old_answers_and_goes_on_working(folder, tmp_path):
    with embedded_service(unpack(folder, tmp_path / "data"), quick_slots=0) as server:
        assert_whole_and_working(server, folder / "answers.json.gz")


@each_release
def test_a_postgres_dump_does_too_once_it_is_migrated(folder, tmp_path):
    with closing(Postgres()) as postgres:
        url = postgres.create_database("restored")
        dump = folder / "postgres.dump"
        postgres.client("pg_restore", "--no-owner", "--single-transaction", "-d", url, dump)
        migrate(open_database(Settings(database_url=url)))
        with embedded_service(tmp_path, database_url=url, quick_slots=0) as server:
            assert_whole_and_working(server, folder / "postgres-answers.json.gz")
