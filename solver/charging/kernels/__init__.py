"""The compiled part of the search. Each module calls only those before it in this list:

records, curve, bookings, charges, ways, labels, trial, moves, entries.
"""
