"""Changes buses' links and drivers' duties together, on the whole day and a few duties at a time.

Each subproblem is the integrated vehicle and crew scheduling model of Huisman, Freling and
Wagelmans, "Multiple-depot integrated vehicle and crew scheduling" (2005), with the duties as the
columns. Trips keep the types and times that the buses' search gave them.
"""
