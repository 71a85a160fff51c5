"""A small table of each kind to fill in. Together they make a job that can be planned."""

import codecs

_TABLES = {
    "timetable.csv": """\
id,line,direction,from,to,departure,arrival,km,passengers,vehicle_type,block,\
from_lat,from_lon,to_lat,to_lon
1-0700,1,0,Central,Harbour,07:00,07:25,9.5,38,standard,101,52.10,5.10,52.16,5.18
1-0730,1,1,Harbour,Central,07:30,07:55,9.5,61,standard,101,52.16,5.18,52.10,5.10
2-0805,2,0,Central,Airport,08:05,08:40,14.2,,standard,101,52.10,5.10,52.02,5.22
2-2350,2,1,Airport,Central,23:50,24:20,14.2,6,midi,102,52.02,5.22,52.10,5.10
""",
    "counts.csv": """\
trip,date,line,direction,departure,load
1-0700,2026-06-15,1,0,07:00,41
1-0700,2026-06-16,1,0,07:00,37
,2026-06-15,2,0,08:05,22
""",
    "counts_per_stop.csv": """\
trip,date,stop_sequence,stop,boardings,alightings
1-0700,2026-06-15,1,Central,30,0
1-0700,2026-06-15,2,Market,16,5
1-0700,2026-06-15,3,Harbour,0,41
""",
    "vehicle_types.csv": """\
id,name,capacity,fixed_cost,cost_per_hour,waiting_cost_per_hour,cost_per_km,available,\
only_lines,except_lines,default
standard,12 m bus,70,190,52.8,27,0.5,40,,,yes
midi,9 m bus,35,140,46.5,27,0.35,,,,
articulated,18 m bus,110,260,61.2,27,0.7,8,1 2,,
""",
    "depots.csv": """\
id,name,lat,lon,capacity,vehicle_types
North,North depot,52.13,5.09,60,
South,South depot,52.05,5.16,25,standard midi
""",
    "line_vehicle_types.csv": """\
line,vehicle_type
1,standard
2,midi
""",
    "vehicle_types_with_batteries.csv": """\
id,capacity,fixed_cost,cost_per_hour,kwh,reserve_kwh,kwh_per_km,kwh_per_hour,max_kw,taper
standard,70,260,45,350,50,1.2,4,300,280=100 330=50
midi,35,190,41,210,30,0.8,,,
articulated,110,260,61.2,,,,,,
""",
    "chargers.csv": """\
at,kw,points,grid_kw,setup_minutes,vehicle_types
North,90,20,1200,,
South,60,,,,
Central,300,2,,1,standard
""",
    "energy_prices.csv": """\
from,per_kwh
07:00,0.30
23:00,0.15
""",
    "deadheads.csv": """\
from,to,minutes,km
North,Central,9,4.5
Central,North,10,4.5
Airport,South,12,6.8
South,Airport,12,6.8
""",
    "duty_types.csv": """\
id,fixed_cost,cost_per_hour,guaranteed_minutes,max_spread_minutes,max_work_minutes,\
max_stretch_minutes,breaks,breaks_on_bus,max_pieces,max_gap_minutes,latest_end,max_share_percent,\
sign_on_minutes,sign_off_minutes
straight,60,31.5,420,600,540,270,45 or 15+30,yes,3,90,25:30,,10,5
split,60,31.5,420,780,540,270,45 or 15+30,yes,3,300,20:00,25,10,5
""",
    "duties.csv": """\
duty,trip,from,start
101,1-0700,,
102,1-0700,Market,07:10
""",
    "deadhead_matrix.csv": """\
from/to (minutes),North,Central,Harbour,Airport
North,0,9,14,28
Central,10,0,18,25
Harbour,14,19,0,
Airport,27,25,,0
""",
}


def template_files() -> dict[str, bytes]:
    """CSV files by name. The byte-order mark makes Excel open and save them as UTF-8."""
    return {
        name: codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode()
        for name, text in _TABLES.items()
    }
