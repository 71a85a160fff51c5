"""Small feeds, tables and workbooks for the readers' tests."""

import datetime
import functools
import io
import zipfile

import pytest
import xlsxwriter

from solver.errors import InputError
from solver.io.load import read_inputs
from solver.io.source import Source
from solver.problem.job import Job

MONDAY = datetime.date(2026, 6, 15)

# A, M and B lie on one meridian, 0.045 degrees (5.004 km) apart.
FEED = {
    "agency.txt": "agency_id,agency_name\nc,City Buses\n",
    "routes.txt": "route_id,agency_id,route_short_name,route_type\nr1,c,1,3\n",
    "stops.txt": "stop_id,stop_name,stop_lat,stop_lon,parent_station\n"
    "A,Alder,52,5,\nM,Market,52.045,5,\nB,Birch,52.09,5,\n",
    "calendar.txt": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,"
    "start_date,end_date\nwk,1,1,1,1,1,0,0,20260615,20260628\n",
    "trips.txt": "route_id,service_id,trip_id,block_id,shape_id\nr1,wk,t1,b1,\n",
    "stop_times.txt": "trip_id,arrival_time,departure_time,stop_id,stop_sequence,"
    "shape_dist_traveled\nt1,07:00:00,07:00:00,A,1,\nt1,07:10:00,07:11:00,M,2,\n"
    "t1,07:20:00,07:20:00,B,3,\n",
}


def as_bytes(content):
    return content.encode() if isinstance(content, str) else content


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), as_bytes(content), zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def feed_files(**more):
    """The small feed with more rows in its files, or more files. None removes a file."""
    files = dict(FEED)
    for name, text in more.items():
        known = files.pop(f"{name}.txt", "")
        if text is not None:
            files[f"{name}.txt"] = known + text
    return files


def feed(**more):
    return zipped(feed_files(**more))


def stop_times(trip, *calls):
    """Rows from calls such as "A 07:00:00", or "M" for a stop without a time."""
    parts = (call.partition(" ") for call in calls)
    return "".join(f"{trip},{t},{t},{stop},{n},\n" for n, (stop, _, t) in enumerate(parts, 1))


def workbook(fill=None, **sheets):
    """A workbook of sheets of rows. A pair is a value and its number format."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"created": datetime.datetime(2026, 1, 1)})
        styles = functools.cache(lambda style: book.add_format({"num_format": style}))
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    value, style = cell if isinstance(cell, tuple) else (cell, "General")
                    sheet.write(row, column, value, styles(style))
        if fill:
            fill(sheet)
    return buffer.getvalue()


def read(timetable=None, **fields):
    """The inputs of a job whose files are given by content. The small feed is the default."""
    files = {"timetable": timetable or feed()}
    files |= {k: fields.pop(k) for k in ("passenger_counts", "fleet", "deadheads") if k in fields}
    files |= {k: fields.pop(k) for k in ("crew", "duties") if isinstance(fields.get(k), bytes)}
    job = Job.model_validate({**{kind: kind for kind in files}, **fields})
    return read_inputs(job, lambda kind, _: Source(kind, as_bytes(files[kind])))


def faults_of(call, *arguments, **fields):
    with pytest.raises(InputError) as caught:
        call(*arguments, **fields)
    return caught.value.faults


def refused(timetable=None, **fields):
    """The first fault of a job that cannot be read."""
    return faults_of(read, timetable, **fields)[0]


def notices(found):
    """The warnings and assumptions of inputs or a summary, by code."""
    return {each.code: each for each in (*found.warnings, *getattr(found, "assumptions", ()))}


def trips_of(inputs):
    return {trip.id: trip for trip in inputs.timetable.trips}


def rows_of(text):
    return [line.split(",") for line in text.splitlines()]


def journeys(inputs):
    """Each trip as "line from 07:15 to 07:45", in order of line and departure."""
    trips = sorted(inputs.timetable.trips, key=lambda trip: (trip.line, trip.departure))
    return [
        f"{t.line} {t.origin} {str(t.departure)[:5]} {t.destination} {str(t.arrival)[:5]}"
        for t in trips
    ]
