"""Chooses, of the feeds in a zip, the one that a job asks for."""

from solver.errors import InputError
from solver.io.findings import listed, quoted, setting_fault
from solver.io.gtfs.feed import Feed
from solver.io.gtfs.routes import read_routes, select_routes
from solver.problem.reading import Reading


def choose_feed(feeds: list[Feed], reading: Reading) -> Feed:
    """The feed that `reading` names; else, of several, the one with the most trips to plan.

    Where several have as many, it is the first of those, with `equals` set.
    """
    if reading.feed is not None:
        for feed in feeds:
            if feed.name == reading.feed.strip("/"):
                return feed
        message = f"the zip has no such feed; it has {listed(feed.name for feed in feeds)}"
        raise InputError([setting_fault("unknown_feed", message, "/reading/feed")])
    if len(feeds) == 1:
        return feeds[0]
    counts = [_selected_trip_count(feed, reading) for feed in feeds]
    most = max(counts)
    chosen = feeds[counts.index(most)]
    if most > 0 and counts.count(most) > 1:
        chosen.equals = tuple(feed.name for feed in feeds)
        return chosen
    chosen.warnings.add(
        "several_feeds",
        f"The zip holds several feeds. {quoted(chosen.name)} has the most trips to plan and is "
        "read. To choose another, set reading.feed. Left out",
        *(feed.name for feed in feeds if feed is not chosen),
        headline=sorted(counts)[-2] > 0,
    )
    return chosen


def _selected_trip_count(feed: Feed, reading: Reading) -> int:
    quiet = feed.quietly()
    try:
        lines = {route.line.id for route in select_routes(read_routes(quiet).values(), reading)}
        return sum(line in lines for _, (line,) in quiet.rows("trips.txt", ("route_id",)))
    except InputError:
        return -1
