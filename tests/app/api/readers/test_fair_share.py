"""Who gets a reader when there are too few."""

import asyncio

from app.api.readers.fair_share import FairShare


def at_work_after(places, arrivals, endings=(), leavers=()):
    """Each request is named by its organisation's letter and a number."""

    async def play():
        share, working = FairShare(places), set()

        async def request(name):
            async with share.place(name[0]):
                working.add(name)
                await asyncio.Event().wait()

        tasks = {name: asyncio.create_task(request(name)) for name in arrivals.split()}
        for name in (None, *leavers, *endings):
            if name:
                tasks[name].cancel()
                working.discard(name)
            for _ in range(5):
                await asyncio.sleep(0)
        return " ".join(sorted(working))

    return asyncio.run(play())


def test_an_organisation_with_nothing_at_work_passes_anothers_backlog():
    assert at_work_after(2, "a1 a2 a3 b1 b2") == "a1 a2 b1"


def test_all_together_get_at_most_twice_the_places():
    assert at_work_after(1, "a1 b1 c1") == "a1 b1"
    assert at_work_after(1, "a1 a2 b1 c1", endings=["a1"]) == "a2 b1"


def test_a_free_place_goes_to_whoever_has_the_fewest():
    assert at_work_after(4, "a1 a2 a3 b1 a4 b2", endings=["a1"]) == "a2 a3 b1 b2"


def test_a_request_that_leaves_while_it_waits_frees_no_place_and_takes_none():
    assert at_work_after(1, "a1 a2 a3", leavers=["a2"]) == "a1"
    assert at_work_after(1, "a1 a2 a3", leavers=["a2"], endings=["a1"]) == "a3"
