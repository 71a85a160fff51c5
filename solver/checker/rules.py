"""The rules that a result can break. A name, in lower case, is the notice's code."""

from enum import Enum


class Rule(Enum):
    UNKNOWN_ID = "The result names what the problem does not have"
    REPEATED_ID = "A vehicle or a shift is listed twice"
    DAY_SHAPE = "A day is not one or more outings of pull-out, trips and pull-in"
    CONTINUITY = "An activity starts elsewhere than the last one ended"
    OVERLAP = "An activity starts before the last one ended"
    EMPTY_RUN = "An empty run differs from the quickest way between its places"
    LAYOVER = "The layover after a trip is too short"
    DEPOT_STAY = "A depot visit is too short"
    TRIP_DETAILS = "A trip's line, stations, duration or length differ from the timetable"
    TRIP_TIME = "A trip's vehicles do not leave when they should"
    UNCOVERED_TRIP = "No vehicle runs a trip"
    VEHICLES_PER_TRIP = "A trip has too few or too many vehicles"
    VEHICLE_TYPE = "A trip is run by a type that the model does not allow"
    THROUGH_TRIP = "Through trips are not run in a row by the same vehicles"
    DEPOT_BALANCE = "A depot ends the day with other vehicles than it started with"
    HOME_DEPOT = "A vehicle uses a depot other than its own"
    DEPOT_TYPES = "A vehicle uses a depot that does not keep its type"
    DEPOT_CAPACITY = "More vehicles start at a depot than it holds"
    AVAILABILITY = "More vehicles of a type are used than are available"
    SHIFT_LIMIT = "A line moves further than it may"
    BEFORE_MIDNIGHT = "A trip moves to before 00:00:00"
    TIED_LINES = "Lines that must move together do not"
    TRANSFER = "A protected transfer leaves its window"
    TIMED_TRANSFER = "A timed transfer is missed, or its wait grows too much"
    HUB_CONNECTION = "A connection at a hub leaves its window"
    COST = "The stated cost is not that of the vehicle days"
    BOUND = "The bound or the gap does not agree with the cost"


Breach = tuple[Rule, str]
"""A rule, and the item that breaks it."""
