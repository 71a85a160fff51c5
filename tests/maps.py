"""Small OpenStreetMap extracts, and a job on one. Places are kilometres north and east."""

from xml.sax.saxutils import quoteattr

from tests.strategies import trip

DEGREES_PER_KM = 1 / 111.195
STREET = {"highway": "secondary"}
WEST, EAST = (0, 0), (0, 2)


def point(north_km, east_km=0):
    return north_km * DEGREES_PER_KM, 5 + east_km * DEGREES_PER_KM


def stations(**places):
    located = {name: point(*place) for name, place in places.items()}
    return [{"id": name, "lat": lat, "lon": lon} for name, (lat, lon) in located.items()]


def osm_xml(*ways):
    """Each way is its places and its tags."""
    nodes = list(dict.fromkeys(place for places, _ in ways for place in places))
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
    for number, (lat, lon) in enumerate((point(*place) for place in nodes), 1):
        lines.append(f'<node id="{number}" lat="{lat:.7f}" lon="{lon:.7f}"/>')
    for number, (places, tags) in enumerate(ways, 1):
        lines.append(f'<way id="{number}">')
        lines += [f'<nd ref="{nodes.index(place) + 1}"/>' for place in places]
        lines += [f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in tags.items()]
        lines.append("</way>")
    return "\n".join([*lines, "</osm>"]).encode()


def river_map(*ways):
    """WEST and EAST face each other across a river, 14 km apart by the bridge to the north."""
    return osm_xml(
        ([(-1, 0), WEST, (6, 0)], STREET),
        ([(6, 0), (6, 2)], STREET),
        ([(6, 2), EAST, (-1, 2)], STREET),
        *ways,
    )


def river_job(**more_places):
    """A line on each bank at 20 km/h, and a depot at each of the other places."""
    trips = [trip("1", "NW", "07:00", "W", "07:18"), trip("2", "E", "07:40", "NE", "07:58")]
    terminals = stations(W=WEST, E=EAST, NW=(6, 0), NE=(6, 2))
    return {
        "timetable": {"stations": terminals, "trips": trips},
        "fleet": {"depots": stations(D=(6, 1), **more_places)},
    }
