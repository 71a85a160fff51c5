"""VDV 452, the network and timetable interface of German-speaking operators."""
