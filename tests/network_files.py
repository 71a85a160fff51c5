"""A small invented network as VDV 452 and as NeTEx.

Line 7 runs from Alder by Market to Birch and back. The three lie on one meridian, 5 km apart.
"""

from tests.input_files import zipped

VDV = {
    "BASIS_VER_GUELTIGKEIT": ["VER_GUELTIGKEIT; BASIS_VERSION", "20260601; 1"],
    "FIRMENKALENDER": [
        "BASIS_VERSION; BETRIEBSTAG; TAGESART_NR",
        *("1; 20260615; 1", "1; 20260616; 1", "1; 20260620; 2"),
    ],
    "MENGE_BEREICH": ["BASIS_VERSION; BEREICH_NR; STR_BEREICH; BEREICH_TEXT", '1; 1; "B"; "Bus"'],
    "MENGE_FGR": ["BASIS_VERSION; FGR_NR; FGR_TEXT", '1; 1; "HVZ"', '1; 2; "NVZ"'],
    "MENGE_FZG_TYP": [
        "BASIS_VERSION; FZG_TYP_NR; FZG_TYP_SITZ; FZG_TYP_STEH; FZG_TYP_TEXT",
        '1; 1; 40; 55; "Gelenkzug"',
    ],
    "REC_ORT": [
        "BASIS_VERSION; ONR_TYP_NR; ORT_NR; ORT_NAME; ORT_REF_ORT; ORT_REF_ORT_NAME; "
        "ORT_POS_LAENGE; ORT_POS_BREITE",
        '1; 1; 11; "Alder 1"; 1; "Älder"; 50000000; 520000000',
        '1; 1; 21; "Market 1"; 2; "Market"; 50000000; 520242000',
        '1; 1; 31; "Birch 1"; 3; "Birch"; 50000000; 520524000',
        '1; 1; 32; "Birch 2"; 3; "Birch"; 50001000; 520524000',
        '1; 2; 900; "Gate"; 9; "Works"; 50100000; 520000000',
    ],
    "REC_LID": [
        "BASIS_VERSION; LI_NR; STR_LI_VAR; ROUTEN_NR; LI_RI_NR; BEREICH_NR; LI_KUERZEL; ROUTEN_ART",
        *(
            '1; 7; "H"; 1; 1; 1; "7E"; 1',
            '1; 7; "R"; 2; 2; 1; "7E"; 1',
            '1; 7; "A"; 3; 1; 1; "7E"; 2',
        ),
    ],
    "LID_VERLAUF": [
        "BASIS_VERSION; LI_LFD_NR; LI_NR; STR_LI_VAR; ONR_TYP_NR; ORT_NR",
        *('1; 1; 7; "H"; 1; 11', '1; 2; 7; "H"; 1; 21', '1; 3; 7; "H"; 1; 31'),
        *('1; 2; 7; "R"; 1; 11', '1; 1; 7; "R"; 1; 32'),
        *('1; 1; 7; "A"; 2; 900', '1; 2; 7; "A"; 1; 11'),
    ],
    "REC_SEL": [
        "BASIS_VERSION; BEREICH_NR; ONR_TYP_NR; ORT_NR; SEL_ZIEL; SEL_ZIEL_TYP; SEL_LAENGE",
        *("1; 1; 1; 11; 21; 1; 5500", "1; 1; 1; 21; 31; 1; 5250", "1; 1; 1; 32; 11; 1; 11000"),
        "1; 1; 2; 900; 11; 1; 1500",
    ],
    "SEL_FZT_FELD": [
        "BASIS_VERSION; BEREICH_NR; FGR_NR; ONR_TYP_NR; ORT_NR; SEL_ZIEL; SEL_ZIEL_TYP; SEL_FZT",
        *(
            "1; 1; 1; 1; 11; 21; 1; 720",
            "1; 1; 1; 1; 21; 31; 1; 660",
            "1; 1; 1; 1; 32; 11; 1; 1320",
        ),
        *(
            "1; 1; 2; 1; 11; 21; 1; 600",
            "1; 1; 2; 1; 21; 31; 1; 600",
            "1; 1; 1; 2; 900; 11; 1; 240",
        ),
    ],
    "ORT_HZTF": [
        "BASIS_VERSION; FGR_NR; ONR_TYP_NR; ORT_NR; HP_HZT",
        *("1; 1; 1; 21; 60", "1; 1; 1; 11; 300", "1; 1; 1; 31; 300"),
    ],
    "REC_UEB": [
        "BASIS_VERSION; BEREICH_NR; ONR_TYP_NR; ORT_NR; UEB_ZIEL_TYP; UEB_ZIEL; UEB_LAENGE",
        "1; 1; 1; 31; 1; 11; 10400",
    ],
    "UEB_FZT": [
        "BASIS_VERSION; BEREICH_NR; FGR_NR; ONR_TYP_NR; ORT_NR; UEB_ZIEL_TYP; UEB_ZIEL; "
        "UEB_FAHRZEIT",
        *("1; 1; 1; 1; 31; 1; 11; 1140", "1; 1; 2; 1; 31; 1; 11; 900"),
    ],
    "REC_FRT": [
        "BASIS_VERSION; FRT_FID; FRT_START; LI_NR; TAGESART_NR; FAHRTART_NR; FGR_NR; STR_LI_VAR; "
        "UM_UID",
        '1; 100; 24900; 7; 1; 2; 1; "A"; 71',
        '1; 101; 25200; 7; 1; 1; 1; "H"; 71',
        '1; 102; 27000; 7; 1; 1; 1; "R"; 72',
        '1; 103; 36000; 7; 1; 1; 2; "H"; 72',
        '1; 201; 90000; 7; 2; 1; 2; "H"; 0',
    ],
    "REC_UMLAUF": [
        "BASIS_VERSION; TAGESART_NR; UM_UID; ANF_ORT; ANF_ONR_TYP; END_ORT; END_ONR_TYP; "
        "FZG_TYP_NR",
        *("1; 1; 71; 900; 2; 900; 2; 1", "1; 1; 72; 900; 2; 900; 2; 1"),
    ],
}


def vdv_texts(**more):
    """Each table's text, with more records or more tables. None removes a table."""
    tables = {name: [*VDV.get(name, ()), *(more.get(name) or ())] for name in {**VDV, **more}}
    return {
        f"{name.lower()}.x10": "\r\n".join(
            [
                "mod; DD.MM.YYYY; HH:MM:SS; free",
                'chs; "ISO8859-1"',
                f"tbl; {name}",
                f"atr; {header}",
                *(f"rec; {record}" for record in records),
                f"end; {len(records)}",
                "eof; 1\r\n",
            ]
        )
        for name, (header, *records) in tables.items()
        if more.get(name, True) is not None
    }


def vdv(edit=lambda text: text, encoding="latin-1", **more):
    return zipped({name: edit(text).encode(encoding) for name, text in vdv_texts(**more).items()})


def _stop(name, lat):
    return f"""
<StopPlace id="{name}" version="1"><Name>{name}</Name><quays><Quay id="q{name}" version="1">
<Centroid><Location><Longitude>5</Longitude><Latitude>{lat}</Latitude></Location></Centroid>
</Quay></quays></StopPlace>"""


def _assignment(name):
    return f"""
<PassengerStopAssignment id="a{name}" order="1" version="1">
<ScheduledStopPointRef ref="{name[0]}"/><QuayRef ref="q{name}"/></PassengerStopAssignment>"""


def _pattern(name, stops):
    points = "".join(
        f'<StopPointInJourneyPattern id="{name}{order}" order="{order}" version="1">'
        f'<ScheduledStopPointRef ref="{stop}"/></StopPointInJourneyPattern>'
        for order, stop in enumerate(stops, 1)
    )
    return (
        f'<ServiceJourneyPattern id="{name}" version="1"><RouteRef ref="route"/>'
        f"<pointsInSequence>{points}</pointsInSequence></ServiceJourneyPattern>"
    )


def journey(name, pattern, *times, days='<dayTypes><DayTypeRef ref="week"/></dayTypes>', more=""):
    """A time such as "00:10:00+1" has a day offset."""
    passing = ""
    for order, written in enumerate(times, 1):
        time, _, offset = written.partition("+")
        offset = offset and f"<DepartureDayOffset>{offset}</DepartureDayOffset>"
        passing += (
            f'<TimetabledPassingTime><StopPointInJourneyPatternRef ref="{pattern}{order}"/>'
            f"<DepartureTime>{time}</DepartureTime>{offset}</TimetabledPassingTime>"
        )
    return (
        f'\n<ServiceJourney id="{name}" version="1">{more}{days}'
        f'<ServiceJourneyPatternRef ref="{pattern}"/>'
        f"<passingTimes>{passing}</passingTimes></ServiceJourney>"
    )


def netex_file(frames):
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<PublicationDelivery xmlns="http://www.netex.org.uk/netex">'
        "<PublicationTimestamp>2026-06-01T00:00:00</PublicationTimestamp>"
        f"<ParticipantRef>test</ParticipantRef><dataObjects>{frames}</dataObjects>"
        "</PublicationDelivery>"
    )


def netex_texts(journeys="", calendar="", frames=""):
    """A shared file and a line's file. `week` is Monday to Friday, 15 to 26 June, but the 17th."""
    shared = f"""
<SiteFrame id="sites" version="1"><stopPlaces>
{_stop("Alder", 52)}{_stop("Market", 52.045)}{_stop("Birch", 52.09)}</stopPlaces></SiteFrame>
<ServiceFrame id="stops" version="1"><stopAssignments>
{_assignment("Alder")}{_assignment("Market")}{_assignment("Birch")}</stopAssignments></ServiceFrame>
<ServiceCalendarFrame id="calendar" version="1">
<dayTypes><DayType id="week" version="1"><properties><PropertyOfDay>
<DaysOfWeek>Weekdays</DaysOfWeek></PropertyOfDay></properties></DayType></dayTypes>
<operatingPeriods><OperatingPeriod id="june" version="1"><FromDate>2026-06-15T00:00:00</FromDate>
<ToDate>2026-06-28T00:00:00</ToDate></OperatingPeriod></operatingPeriods>
<dayTypeAssignments>
<DayTypeAssignment id="d2" order="1" version="1"><Date>2026-06-17</Date><DayTypeRef ref="week"/>
<isAvailable>false</isAvailable></DayTypeAssignment>
<DayTypeAssignment id="d1" order="2" version="1"><OperatingPeriodRef ref="june"/>
<DayTypeRef ref="week"/></DayTypeAssignment></dayTypeAssignments>{calendar}
</ServiceCalendarFrame>"""
    line = f"""
<ServiceFrame id="network" version="1">
<routes><Route id="route" version="1"><LineRef ref="seven"/></Route></routes>
<lines><Line id="seven" version="1"><Name>Älder</Name><TransportMode>bus</TransportMode>
<PublicCode>7</PublicCode></Line></lines>
<journeyPatterns>{_pattern("out", "AMB")}{_pattern("back", "BA")}</journeyPatterns></ServiceFrame>
<TimetableFrame id="timetable" version="1"><vehicleJourneys>
{journey("j1", "out", "07:00:00", "07:12:00", "07:24:00")}
{journey("j2", "back", "07:30:00", "07:52:00")}
{journey("j3", "out", "23:50:00", "00:00:00+1", "00:10:00+1")}{journeys}
</vehicleJourneys></TimetableFrame>{frames}"""
    return {"line.xml": netex_file(line), "shared.xml": netex_file(shared)}


def netex(edit=lambda text: text, **more):
    return zipped({name: edit(text) for name, text in netex_texts(**more).items()})
