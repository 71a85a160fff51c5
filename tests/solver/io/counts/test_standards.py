"""TIDES and GTFS-ride, as their specifications define them."""

import pytest

from tests.input_files import feed, feed_files, notices, read, stop_times, zipped

MONDAY, SATURDAY = "2026-06-15", "2026-06-20"
FEED = feed(
    calendar="all,1,1,1,1,1,1,1,20260615,20260628\nsat,0,0,0,0,0,1,0,20260615,20260628\n",
    calendar_dates="service_id,date,exception_type\nwk,20260619,2\n",
    trips="r1,all,d,,\n",
    stop_times=stop_times("d", "A 9:00:00", "M 9:10:00", "B 9:20:00"),
)


def counted(files, date=MONDAY, timetable=FEED):
    inputs = read(timetable, passenger_counts=zipped(files), date=date)
    return {each.trip: each.passengers for each in inputs.passenger_counts}, notices(inputs)


def ridership(columns, *rows, period="20260615,20260621"):
    header = f"ridership_start_date,ridership_end_date,trip_id,total_boardings,{columns}\n"
    return {"ridership.txt": header + "".join(f"{period},{row}\n" for row in rows)}


FLAGS = "monday,tuesday,wednesday,thursday,friday,saturday,sunday"
OWN_CALENDAR = f"service_id,{FLAGS},start_date,end_date\nx,0,0,0,0,0,1,1,20260615,20260621\n"


@pytest.mark.parametrize(
    ("files", "monday", "saturday"),
    [
        (ridership("total_alightings", "d,280,280"), 40, 40),
        (ridership("total_alightings", "d,280,280", period="20250303,20250309"), 40, 40),
        (ridership(FLAGS, "d,350,1,1,1,1,1,0,0", "d,20,0,0,0,0,0,1,0"), 70, 20),
        (ridership(FLAGS, "d,280,,,,,,,", "d,20,0,0,0,0,0,1,0"), 40, 20),
        (ridership("service_id", "d,280,wk", "d,20,sat"), 70, 20),
        (ridership("service_id", "d,40,x") | {"calendar.txt": OWN_CALENDAR}, None, 20),
        (ridership("route_id", "d,280,r1", ",9000,r1", ",90000,"), 40, 40),
        (
            ridership("total_alightings,stop_id", "d,35,14,M", "d,0,84,B", "d,63,0,A", "d,98,98,"),
            12,
            12,
        ),
    ],
)
def test_a_total_is_divided_by_the_days_that_it_covers(files, monday, saturday):
    assert (counted(files)[0].get("d"), counted(files, SATURDAY)[0].get("d")) == (monday, saturday)


def test_a_total_is_not_spread_over_a_holiday_on_which_the_trip_did_not_run():
    assert counted(ridership("total_alightings", "t1,80,80"))[0] == {"t1": 20}


def test_ride_files_says_which_file_is_valid():
    stale = {"board_alight.txt": "trip_id,stop_sequence,record_use,boardings\nd,1,0,99\n"}
    files = stale | ridership("route_id", "d,280,") | {"ride_feed_info.txt": "ride_files\n2\n"}
    assert counted(files | feed_files())[0] == {"d": 40}


@pytest.mark.parametrize(
    ("ends", "rides"),
    [("stop_sequence", ("1,2", "1,3", "2,3", "2,")), ("stop_id", ("M,B", "A,M", "A,B", "M,"))],
)
def test_single_riders_are_added_up_along_the_trip(ends, rides):
    text = f"rider_id,trip_id,service_date,boarding_{ends},alighting_{ends}\n"
    text += "".join(f"r{n},d,20260615,{ride}\n" for n, ride in enumerate(rides))
    assert counted({"rider_trip.txt": text})[0] == {"d": 3}


def tides(*runs):
    """From each run's load, scheduled trip, start, relationship and type."""
    visits = "service_date,trip_id_performed,trip_stop_sequence,departure_load\n"
    trips = "service_date,trip_id_performed,route_id,trip_id_scheduled,schedule_trip_start,"
    trips += "schedule_relationship,trip_type\n"
    for number, (load, rest) in enumerate(runs):
        visits += f"{MONDAY},p{number},1,{load}\n"
        trips += f"{MONDAY},p{number},r1,{rest}\n"
    return {"stop_visits.csv": visits, "trips_performed.csv": trips}


@pytest.mark.parametrize(
    ("second", "expected", "code"),
    [
        ((45, "d,,Duplicated,"), 95, "extra_buses"),
        ((45, f",{MONDAY}T09:00:00,Added,In service"), 95, "extra_buses"),
        ((45, f"d,{MONDAY}T09:15:00,Duplicated,"), 50, "unmatched_counts"),
        ((45, "d,,Scheduled,"), 50, "extra_buses"),
        ((0, "d,,Canceled,"), 50, "cancelled_runs"),
        ((70, "d,,,Deadhead"), 50, "cancelled_runs"),
    ],
)
def test_a_second_performed_trip_is_never_mixed_with_the_first(second, expected, code):
    loads, said = counted(tides((50, "d,,Scheduled,In service"), second))
    assert (loads, code in said) == ({"d": expected}, True)


@pytest.mark.parametrize("start", ["T13:00:00Z", "T09:00:00-04:00", "T09:00:00"])
def test_timestamps_are_read_in_the_agencys_time_zone(start):
    agency = {"agency.txt": "agency_id,agency_name,agency_timezone\nc,City,America/New_York\n"}
    files = feed_files(trips="r1,wk,d,,\n", stop_times=stop_times("d", "A 9:00:00", "B 9:20:00"))
    assert counted(tides((9, f",{MONDAY}{start},,")), timetable=zipped(files | agency))[0] == {
        "d": 9
    }


def test_passenger_events_are_added_up_stop_by_stop():
    events = (
        "1,Passenger boarded,5",
        "1,Door closed,",
        "2,Passenger boarded,",
        "2,Passenger alighted,3",
        "3,Passenger boarded,4",
    )
    text = "service_date,trip_id_performed,trip_stop_sequence,event_type,event_count\n"
    text += "".join(f"{MONDAY},p0,{event}\n" for event in events)
    performed = tides((0, "d,,,"))["trips_performed.csv"]
    assert counted({"passenger_events.csv": text, "trips_performed.csv": performed})[0] == {"d": 7}
