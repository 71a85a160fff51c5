"""From a job and its inputs to the validated, frozen problem."""

from dataclasses import replace

from solver.problem.advice import advise_on_fleet, advise_on_problem
from solver.problem.base_blocks import base_of_plan, base_of_today, with_block_types
from solver.problem.crew_faults import crew_faults
from solver.problem.crew_presets import with_preset
from solver.problem.crew_rules import crew_rules
from solver.problem.defaults import with_vehicle_types
from solver.problem.electric_defaults import chargers_of, with_charger_places, with_run_lengths
from solver.problem.electric_faults import electric_faults
from solver.problem.empty_runs.places import depots_and_runs
from solver.problem.fleet import Fleet
from solver.problem.job import Inputs, Job
from solver.problem.locks import with_locks
from solver.problem.names import Names
from solver.problem.notices import Remarks
from solver.problem.problem import Problem
from solver.problem.references import resolve_retiming, resolve_rules, resolve_timed_transfers
from solver.problem.study import case_chargers, with_case_types, with_case_use
from solver.problem.through import through_chains
from solver.problem.trips import service_trips
from solver.problem.validation import job_faults, refuse


def build_problem(job: Job, inputs: Inputs) -> Problem:
    """Checks the inputs against each other and fills in every default.

    Raises an InputError that lists each fault with its JSON pointer.
    """
    timetable = inputs.timetable
    remarks = Remarks(inputs.assumptions, inputs.warnings)
    names = Names.of(timetable)
    crew = inputs.crew and with_preset(inputs.crew, remarks)
    fleet = with_vehicle_types(inputs.fleet or Fleet(), timetable.trips, remarks, crew is None)
    refuse(job_faults(job, timetable, fleet, names))
    refuse(electric_faults(fleet, timetable.trips, names))
    refuse(crew_faults(crew, fleet, names) if crew else ())
    fleet = with_case_types(job.study, fleet, remarks)
    advise_on_fleet(fleet, names, remarks)
    fleet = with_charger_places(fleet, names, remarks)
    inputs = with_run_lengths(inputs, fleet, names, remarks)

    rules = resolve_rules(job.rules, names)
    trips = service_trips(job.model_copy(update={"rules": rules}), inputs, fleet, names, remarks)
    trips = with_case_use(job.study, trips)
    if inputs.base is not None:
        base = base_of_plan(inputs.base, trips, rules, names, remarks)
    else:
        base = base_of_today(trips, rules, remarks)
        trips = with_block_types(trips, fleet, remarks) if rules.like_today else trips
    depots, runs = depots_and_runs(trips, fleet, inputs, job.estimates, names, remarks)
    chains = through_chains(trips, runs, rules, timetable.in_seat_transfers, names, remarks)
    problem = Problem(
        name=job.name,
        date=inputs.date or job.date,
        model=job.model,
        stations=tuple(names.stations.values()),
        lines=tuple(line for line in names.lines.values() if line.id in names.running_lines),
        trips=trips,
        through_trips=chains,
        timed_transfers=resolve_timed_transfers(timetable.timed_transfers, names, remarks),
        vehicle_types=fleet.vehicle_types,
        depots=depots,
        empty_runs=runs,
        rules=rules,
        retiming=resolve_retiming(job.retiming, names, remarks) if job.retiming else None,
        decomposition=job.decomposition,
        chargers=case_chargers(
            job.study, chargers_of(fleet, depots, remarks), depots, trips, remarks
        ),
        energy_prices=tuple(sorted(fleet.energy_prices, key=lambda price: price.start)),
        assumptions=(),
        warnings=(),
        delays=job.delays,
        method=job.method,
        base_blocks=base.blocks,
        base_vehicles=inputs.base.vehicles if inputs.base else (),
        base_counts=base.counts,
        standing_links=base.standing_links,
        crew=crew_rules(crew, inputs.duties, trips, depots, runs, names, remarks) if crew else None,
    )
    problem = with_locks(problem, job.locks)
    advise_on_problem(problem, remarks)
    assumptions, warnings = tuple(remarks.assumptions), tuple(remarks.warnings)
    return replace(problem, assumptions=assumptions, warnings=warnings)
