"""Fleets and empty runs as people lay them out."""

import pytest

from tests.input_files import notices, read, refused, workbook

COSTS = "Fixed cost;Cost per hour"


@pytest.mark.parametrize(
    "text",
    [
        f"Type;Seats;Standing;{COSTS}\nstd;35;45;190,00;52,80\n",
        f"Type;Seats;Standing;Capacity;{COSTS}\nstd;35;45;80;190;52,8\n",
        f"Type;Capacity;Seated;Standees;{COSTS}\nstd;;35;45;190;52,8\n",
        "Typ;Sitzplätze;Stehplätze;Fixkosten;Kosten pro Stunde\nstd;35;45;190;52,8\n",
        "Type;Capacity;;Cost;\n;Seats;Standing;per day;per hour\nstd;35;45;190;52,8\n",
        "Type;std\nSeats;35\nStanding;45\nFixed cost;190\nCost per hour;52,8\n",
        f"Type;Capacity;{COSTS};;Depot;Lat;Lon\nstd;80;190;52,8;;North;52;5\n;;;;;South;51;5\n",
    ],
)
def test_a_type_holds_its_seats_and_its_standing_places(text):
    inputs = read(fleet=text)
    (kind,) = inputs.fleet.vehicle_types
    assert (kind.id, kind.capacity, kind.fixed_cost, kind.cost_per_hour) == ("std", 80, 190, 52.8)
    assert len(inputs.fleet.depots) == text.count(";5\n")
    assert not inputs.warnings


@pytest.mark.parametrize(
    ("headers", "cells", "code"),
    [("Seats", "35", "seats_only"), ("Capacity;Standing", "35;45", "standing_not_added")],
)
def test_a_capacity_that_may_lack_the_standing_places_is_doubted(headers, cells, code):
    inputs = read(fleet=f"Type;{headers};{COSTS}\nstd;{cells};190;52\n")
    assert inputs.fleet.vehicle_types[0].capacity == 35
    assert code in notices(inputs)


def runs(data):
    return {r.origin + r.destination: (r.minutes, r.km) for r in read(deadheads=data).deadheads}


@pytest.mark.parametrize(
    "data",
    [
        "Kilometres\n,A,B\nA,0,2.5\nB,60,0\n\nMinutes\n,A,B\nA,0,5\nB,70,0\n",
        "Times and distances\nmin,A,B\nA,0,5\nB,70,0\nkm,A,B\nA,0,2.5\nB,60,0\n",
        "Fahrzeit\n,A,B\nA,0,5\nB,70,0\nEntfernung (m)\n,B,A\nA,2500,0\nB,0,60000\n",
        "Minutes,,,,Distance\n,A,B,,,A,B\nA,0,5,,A,0,2500\nB,70,0,,B,60000,0\n",
        workbook(
            km=[
                ["min", "A", "B"],
                ["A", 0, 5],
                ["B", 70],
                [],
                ["", "A", "B"],
                ["A", 0, 2.5],
                ["B", 60],
            ]
        ),
        "from,to,minutes,distance\nA,B,5,2500\nB,A,70,60000\n",
        "Von;Nach;Fahrzeit;Entfernung\nA;B;5;2,5\nB;A;70;60\n",
    ],
)
def test_times_and_distances_may_share_a_sheet(data):
    assert runs(data) == {"AB": (5, 2.5), "BA": (70, 60)}


def test_two_matrices_that_name_no_unit_are_not_guessed():
    assert refused(deadheads=",A,B\nA,0,2\nB,3,0\n\n,A,B\nA,0,5\nB,7,0\n").code == "ambiguous_sheet"


@pytest.mark.parametrize("mark", ["", '""""', "''", "\u3003", "-//-", "ditto", "idem", "do."])
def test_an_origin_may_be_given_once_for_its_runs(mark):
    assert list(runs(f"from,to,minutes\nA,B,5\n{mark},C,6\nB,C,7\n")) == ["AB", "AC", "BC"]
