"""Gives each empty run a route of two points, on the line of the trip next to it."""

from collections import defaultdict

from solver.io.exports.published import Step
from solver.io.exports.vdv.fleet import FleetRecords
from solver.io.exports.vdv.records import Numbers, TimeGroups, add_link, add_route
from solver.io.exports.vdv.tables import Tables, Values
from solver.io.vdv.delivery import whole
from solver.io.vdv.journeys import Journey
from solver.io.vdv.reader import Network
from solver.io.vdv.schema import POSITIONING, PULL_IN, PULL_OUT

_KINDS = {"pull_out": PULL_OUT, "pull_in": PULL_IN}


class EmptyRuns:
    def __init__(self, tables: Tables, network: Network, fleet: FleetRecords) -> None:
        self._tables, self._network, self._fleet = tables, network, fleet
        delivery = network.delivery
        groups = {
            row[1]
            for table in ("MENGE_FGR", "SEL_FZT_FELD", "UEB_FZT", "ORT_HZTF")
            for _, row in delivery.rows(table, "FGR_NR")
        }
        self._groups = TimeGroups(tables, groups, "Leerfahrt")
        taken: defaultdict[int, set[int]] = defaultdict(set)
        for _, line, variant in network.routes:
            taken[line].add(whole(variant) or 0)
        for _, (_, line, number) in delivery.rows("REC_LID", "LI_NR", "ROUTEN_NR"):
            taken[line].add(number or 0)
        self._numbers = {line: Numbers("ROUTEN_NR", used) for line, used in taken.items()}
        self._variants: dict[object, int] = {}
        self._links = {
            (*link, department)
            for link, lengths in network.times.metres.items()
            for department in lengths
        }

    def route_of(self, step: Step, neighbour: Journey) -> Values:
        """The columns of REC_FRT that give the run's kind, route and time."""
        (version, line, _), activity = neighbour.route, step.activity
        beside, kind = self._network.routes[neighbour.route], _KINDS.get(activity.kind, POSITIONING)
        link = self._fleet.point(version, step.origin), self._fleet.point(version, step.destination)
        if (key := (version, line, kind, link, beside.department)) not in self._variants:
            self._variants[key] = self._numbers[line].new()
            add_route(
                self._tables,
                version,
                link,
                LI_NR=line,
                STR_LI_VAR=self._variants[key],
                ROUTEN_NR=self._variants[key],
                LI_RI_NR=beside.direction or 1,
                BEREICH_NR=beside.department,
                LI_KUERZEL=beside.line_number,
                LIDNAME="Leerfahrt",
                ROUTEN_ART=kind,
            )
        if (measured := (version, *link[0], *link[1], beside.department)) not in self._links:
            self._links.add(measured)
            add_link(self._tables, version, beside.department, link, activity.km)
        group = self._groups.of(version, beside.department, {link: activity.end - activity.start})
        return {
            "LI_NR": line,
            "STR_LI_VAR": self._variants[key],
            "FAHRTART_NR": kind,
            "FGR_NR": group,
        }
