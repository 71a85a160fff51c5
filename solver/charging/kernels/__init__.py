"""The compiled part of the search. Each module calls only those before it in this list:

records, curve, bookings, charges, ways, labels, trial, moves and entries for the annealing,
and then arcs and pricing for the column generation.
"""
