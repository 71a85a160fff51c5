"""The columns of a table of counts, those of GTFS-ride and TIDES among them."""

from solver.io.tables import layout
from solver.io.tables.layout import PEOPLE, Column, Layout, units

MEASURES = ("passengers", "load", "boardings")
_DAYS = units({"days, n": 1})

COUNTS = Layout(
    "passenger counts",
    (
        Column("trip", f"trip id scheduled, gtfs trip id; {layout.TRIP_SYNONYMS}"),
        Column("trip_id_performed"),
        layout.LINE,
        layout.DIRECTION,
        Column(
            "departure",
            "trip start time, trip start, schedule trip start, scheduled start, trip departure; "
            "start time, scheduled departure, scheduled departure time, schedule departure time; "
            f"{layout.combined(layout.START_WORDS, layout.TIME_WORDS)}, {layout.LEAVING_WORDS}; "
            f"dep, start, {layout.TIME_WORDS}",
        ),
        Column("date", f"{layout.DATE.synonyms}, count date, board date, survey date"),
        layout.DAY_TYPE,
        Column("service_id"),
        Column(
            "stop",
            "stop id; stop code, stop name, station, haltestelle, halte, arrêt, parada, fermata",
        ),
        Column(
            "stop_sequence",
            "trip stop sequence; stop order, stop seq, stop number, sequence, seq, order",
            units({"n": 1}),
        ),
        # GTFS-ride's current_load is a percentage of capacity, so it is no synonym.
        Column(
            "load",
            "max load, maximum load, peak load, highest load, max occupancy, max on board, "
            "max passengers, peak passengers; "
            "load count, departure load, departing load, passenger load, occupancy, on board, "
            "passengers on board, besetzung, belegung, bezetting, charge, carga, ocupación, "
            "carico; "
            "average max load, avg max load, average load, avg load, mean load; "
            "total load, sum load, sum of load",
            PEOPLE,
        ),
        Column(
            "passengers",
            "passenger count, pax, riders, demand, fahrgäste, reizigers, passagers, pasajeros, "
            "passeggeri, passageiros, pasażerowie, cestující, resenärer, passasjerer, matkustajat; "
            "average passengers, avg passengers, mean passengers; count; "
            "total passengers, passengers total, sum passengers, sum of passengers",
            PEOPLE,
        ),
        Column(
            "boardings",
            "boarding 1, boarding, board count, boards, ons, on, passengers on, einsteiger, "
            "instappers, montées, subidas, saliti; "
            "average boardings, avg boardings, mean boardings, avg ons; "
            "total boardings, boardings total, sum boardings, sum of boardings, total ons; "
            "ridership",
            PEOPLE,
        ),
        Column(
            "alightings",
            "alighting 1, alighting, alight count, alights, offs, off, passengers off, aussteiger, "
            "uitstappers, descentes, bajadas, discesi; "
            "average alightings, avg alightings, mean alightings, avg offs; "
            "total alightings, alightings total, sum alightings, sum of alightings, total offs",
            PEOPLE,
        ),
        Column("boarding_2", units=PEOPLE),
        Column("alighting_2", units=PEOPLE),
        Column(
            "days",
            "day count, number of days, num days, n days, days counted, days observed, "
            "service days; observations, samples, trips counted",
            _DAYS,
        ),
        Column("ridership_start_date"),
        Column("start_date", "from date, date from, period start, first date"),
        Column("end_date", "ridership end date, to date, date to, period end, last date"),
        Column("record_use"),
        Column("schedule_relationship"),
    ),
    (("trip", "trip_id_performed", "departure"), MEASURES),
)
PERFORMED_TRIPS = Layout(
    "performed trips",
    (
        Column("trip_id_performed"),
        Column("service_date", "date"),
        Column("trip_id_scheduled"),
        Column("route_id"),
        Column("direction_id"),
        Column("schedule_trip_start"),
        Column("trip_type"),
        Column("schedule_relationship"),
    ),
    (("trip_id_performed",), ("service_date",)),
)
RIDE_FEED_INFO = Layout(
    "period of the counts",
    (Column("ride_files"), Column("ride_start_date"), Column("ride_end_date")),
    (("ride_files", "ride_start_date"),),
)
PASSENGER_EVENTS = Layout(
    "passenger events",
    (
        Column("trip", "trip id scheduled"),
        Column("trip_id_performed"),
        Column("date", "service date"),
        Column("stop_sequence", "trip stop sequence"),
        Column("stop", "stop id"),
        Column("event_type"),
        Column("event_count", units=PEOPLE),
    ),
    (("trip", "trip_id_performed"), ("stop_sequence", "stop"), ("event_type",)),
)
RIDER_TRIPS = Layout(
    "riders' trips",
    (
        Column("rider_id"),
        Column("trip", "trip id"),
        Column("date", "service date"),
        Column("boarding_stop_sequence"),
        Column("boarding_stop_id"),
        Column("alighting_stop_sequence"),
        Column("alighting_stop_id"),
    ),
    (("rider_id",), ("trip",)),
)
