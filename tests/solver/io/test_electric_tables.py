import pytest

from solver.io.files import bundle
from solver.io.findings import Findings
from solver.io.load import read_fleet
from solver.io.source import Source
from solver.io.templates import template_files
from solver.problem.reading import Reading
from tests.input_files import notices, read, refused

TYPES = "id,capacity,fixed_cost,cost_per_hour\ne,50,200,45\nd,50,190,52\n"


def fleet(*tables):
    return read(fleet="\n".join((TYPES, *tables))).fleet


def test_the_templates_give_batteries_chargers_and_prices():
    names = ("vehicle_types_with_batteries", "depots", "chargers", "energy_prices")
    files = [Source(f"{name}.csv", template_files()[f"{name}.csv"]) for name in names]
    findings = Findings()
    found = read_fleet(bundle(files), Reading(), findings)
    standard, midi, articulated = (kind.battery for kind in found.vehicle_types)
    assert [(step.above_kwh, step.max_kw) for step in standard.taper] == [(280, 100), (330, 50)]
    assert (midi.kwh, midi.reserve_kwh, midi.kwh_per_km, articulated) == (210, 30, 0.8, None)
    assert [(c.at, c.kw, c.points, c.grid_kw) for c in found.chargers] == [
        ("North", 90, 20, 1200),
        ("South", 60, None, None),
        ("Central", 300, 2, None),
    ]
    assert [(p.start, p.per_kwh) for p in found.energy_prices] == [(25_200, 0.3), (82_800, 0.15)]
    assert not findings.warnings.collected()


def test_a_battery_may_stand_in_its_types_row_in_the_units_that_it_names():
    header = "id,capacity,fixed_cost,cost_per_hour,Battery (Wh),Consumption (kWh/100 km)"
    electric, diesel = read(
        fleet=f"{header}\ne,50,1,1,350000,120\nd,50,1,1,,\n"
    ).fleet.vehicle_types
    assert (electric.battery.kwh, electric.battery.kwh_per_km, diesel.battery) == (350, 1.2, None)


def test_batteries_may_have_a_table_of_their_own():
    electric, diesel = fleet("Type,Battery,Consumption\ne,350,1.2\n").vehicle_types
    assert (electric.battery.kwh, electric.battery.kwh_per_km, diesel.battery) == (350, 1.2, None)


def test_a_diesel_fleets_consumption_is_no_battery():
    inputs = read(fleet="id,capacity,fixed_cost,cost_per_hour,Consumption\nd,50,1,1,38 l\n")
    assert inputs.fleet.vehicle_types[0].battery is None
    assert "Consumption" in notices(inputs)["unread_columns"].message


def test_a_table_of_chargers_is_told_which_column_it_lacks():
    assert refused(fleet="kw,points,grid_kw\n90,2,150\n").column == "at"


def test_chargers_are_not_taken_for_depots():
    found = fleet("Depot,Power (kW),Grid (MW)\nNorth,90,1.2\n", "From,Price per MWh\n6:00,280\n")
    assert (found.depots, found.chargers[0].at, found.chargers[0].grid_kw) == ((), "North", 1200)
    assert found.energy_prices[0].per_kwh == pytest.approx(0.28)


def test_a_trip_may_have_its_own_use():
    table = "line,from,to,departure,arrival,kWh\n1,A,B,7:00,7:30,14.5\n"
    assert read(table).timetable.trips[0].kwh == 14.5


@pytest.mark.parametrize(
    ("row", "column", "words"),
    [
        ("x,350,1.2,", "type", "no vehicle type"),
        ("e,350,,", "kwh_per_km", "cannot be blank"),
        ("e,350,1.2,80%", "taper", "kWh=kW"),
        ("e,350,1.2,280=0", "taper", "above 0"),
    ],
)
def test_a_bad_cell_is_named(row, column, words):
    fault = refused(fleet=f"{TYPES}\ntype,kwh,kwh_per_km,taper\n{row}\n")
    assert fault.column == column
    assert words in fault.message
