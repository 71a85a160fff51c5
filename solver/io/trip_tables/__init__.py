"""Timetables as people keep them: lists and printed grids, over sheets and sections."""
