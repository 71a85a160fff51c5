"""NeTEx, the European XML standard for networks and timetables."""
