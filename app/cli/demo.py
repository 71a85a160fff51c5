"""`omloop serve --demo`: the example, uploaded and submitted as a user would."""

import json
from functools import cache
from typing import get_args

from app.api.intake import accept_upload, submit_job
from app.settings import Settings
from app.store.database import open_database
from app.store.jobs import list_jobs
from app.store.keys import DEFAULT_ORGANISATION
from solver.example import example_files
from solver.io.source import Source
from solver.problem.reading import InputKind

_LABEL = ("omloop", "demo")


def load_demo(settings: Settings) -> dict[str, str]:
    """Queue the example's jobs, unless an earlier start did. Gives what is still to publish."""
    with open_database(settings).begin() as db:
        if list_jobs(db, DEFAULT_ORGANISATION, limit=1, labels=[_LABEL]).items:
            return {}
    files, queues = example_files(), dict[str, str]()

    @cache
    def upload(kind: InputKind, name: str) -> str:
        return accept_upload(settings, DEFAULT_ORGANISATION, kind, [Source(name, files[name])]).id

    for file in ("job.json", "electric-job.json"):
        job = json.loads(files[file]) | {"labels": dict([_LABEL])}
        job |= {k: upload(k, job[k]) for k in get_args(InputKind) if job.get(k) in files}
        queues |= submit_job(settings, DEFAULT_ORGANISATION, json.dumps(job).encode()).queues
    return queues
