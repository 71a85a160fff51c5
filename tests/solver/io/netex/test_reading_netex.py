import re

import pytest

from solver.io.inspect import summarise
from solver.io.source import Source
from tests.input_files import notices, read, refused, trips_of, zipped
from tests.network_files import journey, netex, netex_file, netex_texts

AT_NOON = ("back", "12:00:00", "12:20:00")


def days_of(data, trip):
    """The days of June on which a trip runs."""
    dates = [each.date for each in summarise("timetable", Source("n", data)).dates]
    return [date.day for date in dates if trip in trips_of(read(data, date=date))]


def times(trip):
    return str(trip.departure), str(trip.arrival)


def test_journeys_take_their_stops_and_dates_from_any_file():
    inputs = read(netex())
    trips = trips_of(inputs)
    assert times(trips["j1"]) == ("07:00:00", "07:24:00")
    assert times(trips["j3"]) == ("23:50:00", "24:10:00")
    assert (trips["j2"].line, trips["j2"].origin, trips["j2"].destination) == (
        "seven",
        "Birch",
        "Alder",
    )
    assert [(s.id, s.lat, s.aliases) for s in inputs.timetable.stations] == [
        ("Alder", 52, ("A",)),
        ("Birch", 52.09, ("B",)),
    ]
    assert days_of(netex(), "j1") == [15, 16, 18, 19, 22, 23, 24, 25, 26]


def one_file():
    frames = (
        re.search("<dataObjects>(.*)</dataObjects>", t, re.S)[1] for t in netex_texts().values()
    )
    return netex_file("".join(frames))


SAME_DELIVERY = {
    "one file": one_file(),
    "prefixed": re.sub(r"<(/?)(?=\w)", r"<\1n:", one_file()).replace("xmlns", "xmlns:n"),
    "latin-1": one_file().replace("UTF-8", "ISO-8859-1").encode("latin-1"),
    "utf-16": one_file().encode("utf-16"),
    "no day offsets": netex(lambda text: re.sub("<DepartureDayOffset>1</[^>]*>", "", text)),
    "times by position": netex(
        lambda text: re.sub("<StopPointInJourneyPatternRef[^>]*>", "", text)
    ),
}


@pytest.mark.parametrize("form", SAME_DELIVERY)
def test_every_form_reads_the_same(form):
    assert read(SAME_DELIVERY[form]) == read(netex())


def test_valid_day_bits_count_from_their_first_date():
    span = "<FromDate>2026-06-19</FromDate><ToDate>2026-06-30</ToDate>"
    span += "<ValidDayBits>0101</ValidDayBits>"
    calendar = (
        f'<UicOperatingPeriod id="bits">{span}</UicOperatingPeriod><DayType id="some"/>'
        '<DayTypeAssignment><OperatingPeriodRef ref="bits"/><DayTypeRef ref="some"/>'
        f'</DayTypeAssignment><x><AvailabilityCondition id="if">{span}</AvailabilityCondition></x>'
    )
    condition = '<validityConditions><AvailabilityConditionRef ref="if"/></validityConditions>'
    journeys = journey("a", *AT_NOON, days='<dayTypes><DayTypeRef ref="some"/></dayTypes>')
    data = netex(calendar=calendar, journeys=journeys + journey("b", *AT_NOON, days=condition))
    assert days_of(data, "a") == days_of(data, "b") == [20, 22]


def test_dated_journeys_add_and_cancel_dates():
    def dated(name, day, more=""):
        refs = f'<ServiceJourneyRef ref="{name}"/><OperatingDayRef ref="{day}"/>'
        return f'<DatedServiceJourney id="{name}{day}">{more}{refs}</DatedServiceJourney>'

    day = '<OperatingDay id="{0}"><CalendarDate>2026-06-{0}</CalendarDate></OperatingDay>'
    cancelled = "<ServiceAlteration>cancellation</ServiceAlteration>"
    journeys = journey("a", *AT_NOON, days="") + dated("a", 20) + dated("j1", 16, cancelled)
    data = netex(calendar=day.format(16) + day.format(20), journeys=journeys)
    assert days_of(data, "a") == [20]
    assert days_of(data, "j1")[:2] == [15, 18]


def test_a_files_own_day_type_goes_before_its_namesake_in_another():
    own = (
        '<ServiceCalendarFrame id="c"><DayType id="week"/><DayTypeAssignment>'
        '<Date>2026-06-21</Date><DayTypeRef ref="week"/></DayTypeAssignment></ServiceCalendarFrame>'
    )
    assert days_of(netex(frames=own), "j1") == [21]


def test_a_journey_of_another_mode_is_left_out_even_on_a_bus_line():
    data = netex(journeys=journey("boat", *AT_NOON, more="<TransportMode>water</TransportMode>"))
    assert notices(read(data))["other_modes"].examples == ("seven:water (type 4)",)
    assert list(trips_of(read(data, reading={"route_types": [4]}))) == ["boat"]


def test_calls_running_times_and_headways_give_trips_too():
    week = '<dayTypes><DayTypeRef ref="week"/></dayTypes><LineRef ref="seven"/>'
    journeys = f"""<ServiceJourney id="calls">{week}<calls>
    <Call order="2"><ScheduledStopPointRef ref="A"/><Arrival><Time>01:00:00</Time>
    <DayOffset>1</DayOffset></Arrival></Call>
    <Call order="1"><ScheduledStopPointRef ref="B"/><Departure><Time>00:40:00+02:00</Time>
    <DayOffset>1</DayOffset></Departure></Call></calls></ServiceJourney>
    <TemplateServiceJourney id="t">{week}<JourneyPatternRef ref="out"/><TimeDemandTypeRef ref="d"/>
    <frequencyGroups><HeadwayJourneyGroup><FirstDepartureTime>09:00:00</FirstDepartureTime>
    <LastDepartureTime>09:30:00</LastDepartureTime>
    <ScheduledHeadwayInterval>PT30M</ScheduledHeadwayInterval></HeadwayJourneyGroup>
    </frequencyGroups></TemplateServiceJourney>"""
    link = '<TimingLink id="{0}{1}"><FromPointRef ref="{0}"/><ToPointRef ref="{1}"/></TimingLink>'
    run = '<JourneyRunTime><TimingLinkRef ref="{}"/><RunTime>{}</RunTime></JourneyRunTime>'
    frames = f"""{link.format(*"AM")}{link.format(*"MB")}<TimeDemandType id="d"><runTimes>
    {run.format("AM", "PT600S")}{run.format("MB", "PT11M")}</runTimes><waitTimes><JourneyWaitTime>
    <ScheduledStopPointRef ref="M"/><WaitTime>PT1M</WaitTime></JourneyWaitTime></waitTimes>
    </TimeDemandType>"""
    trips = read(netex(journeys=journeys, frames=frames)).timetable.trips
    assert [times(trip) for trip in trips[3:]] == [
        ("24:40:00", "25:00:00"),
        ("09:00:00", "09:22:00"),
        ("09:30:00", "09:52:00"),
    ]


def test_blocks_hold_on_their_dates_and_bring_types_garages_and_dead_runs():
    frames = """<DayType id="mon"/><DayTypeAssignment><Date>2026-06-15</Date>
    <DayTypeRef ref="mon"/></DayTypeAssignment>
    <VehicleType id="midi"><PassengerCapacity><TotalCapacity>55</TotalCapacity></PassengerCapacity>
    </VehicleType><Garage id="works"><garagePoints><GaragePoint id="gate"><Location>
    <pos>52.01 5.01</pos></Location></GaragePoint></garagePoints></Garage>
    <DeadRunJourneyPattern id="leave"><pointsInSequence>
    <TimingPointInJourneyPattern id="leave1"><GaragePointRef ref="gate"/>
    </TimingPointInJourneyPattern><StopPointInJourneyPattern id="leave2">
    <ScheduledStopPointRef ref="A"/></StopPointInJourneyPattern></pointsInSequence>
    </DeadRunJourneyPattern>
    <Block id="b1"><dayTypes><DayTypeRef ref="mon"/></dayTypes><VehicleTypeRef ref="midi"/>
    <StartPointRef ref="gate"/><journeys><DeadRunRef ref="e"/><ServiceJourneyRef ref="j1"/>
    <ServiceJourneyRef ref="j2"/></journeys></Block>"""
    empty = journey("e", "leave", "06:53:00", "07:00:00").replace("ServiceJourney", "DeadRun")
    data = netex(frames=frames, journeys=empty.replace("DeadRunPattern", "DeadRunJourneyPattern"))
    inputs = read(data, date="2026-06-15")
    assert [(t.block, t.vehicle_type) for t in inputs.timetable.trips] == [
        ("b1", "midi"),
        ("b1", "midi"),
        (None, None),
    ]
    assert [kind.capacity for kind in inputs.fleet.vehicle_types] == [55]
    assert [(d.id, d.lat) for d in inputs.fleet.depots] == [("works", 52.01)]
    assert [(r.origin, r.destination, r.minutes) for r in inputs.deadheads] == [
        ("works", "Alder", 7)
    ]
    assert {trip.block for trip in read(data, date="2026-06-16").timetable.trips} == {None}


@pytest.mark.parametrize(
    "declaration",
    ['[<!ENTITY a "aaaa">]', '[<!ENTITY a SYSTEM "absent.txt">]', 'SYSTEM "absent.dtd"'],
)
def test_no_entity_is_expanded_or_fetched(declaration):
    text = one_file().replace("?>", f"?><!DOCTYPE PublicationDelivery {declaration}>")
    assert "entities" in refused(text.replace("<Name>Älder", "<Name>&a;")).message


def test_faults_name_the_file_and_the_line():
    line = netex_texts()["line.xml"].partition("07:30:00")[0].count("\n") + 1
    fault = refused(netex(lambda text: text.replace("07:30:00", "7h30")))
    assert (fault.file, fault.row, fault.column) == ("line.xml", line, "DepartureTime")
    fault = refused(netex(lambda text: text.partition("07:30:00")[0]))
    assert (fault.code, fault.file, fault.row) == ("unreadable_xml", "line.xml", line)


def test_a_lines_file_without_its_shared_file_says_what_is_missing():
    fault = refused(zipped({"line.xml": netex_texts()["line.xml"]}))
    assert "shared files" in fault.message


def test_endless_nesting_is_refused():
    assert refused(netex_file("<a>" * 200 + "</a>" * 200)).code == "limit_exceeded"
