"""The empty runs between a job's terminals and depots, from its catalogue or else estimated."""
