"""Writes a result as one HTML file with the page's own views, which needs no server or network."""

import json
from collections.abc import Mapping
from html import escape
from string import Template
from urllib.parse import quote

from app.web.assets import STATIC, join_modules, join_styles
from app.web.policy import report_policy
from solver.schedule.result import Result


def render_report(result: Result) -> str:
    """The text of `report.html`. Save it as UTF-8."""
    gist = (
        f"Trips: {result.figures.trip_count:,}. Buses: {result.vehicle_count:,}. "
        f"Cost for the day: {result.cost.total:,.0f}."
    )
    return _render("report.js", result.name or "Vehicle schedule", gist, result.model_dump_json())


def render_trade_off(name: str | None, results: Mapping[str, Result]) -> str:
    """The chart of these plans, each under its scenario's name, as one HTML file."""
    shown = {"cost", "vehicle_count", "figures", "current", "rules", "delays"}
    title = f"{name}: the trade-off" if name else "The trade-off"
    return _render_plans("trade-off.js", title, results, shown)


def render_study(name: str | None, results: Mapping[str, Result]) -> str:
    """The electric study of these plans, each under its case's name, as one HTML file."""
    shown = {"cost", "vehicle_count", "charging", "current", "assumptions", "stations", "depots"}
    title = f"{name}: the electric study" if name else "The electric study"
    return _render_plans("study.js", title, results, shown)


def _render_plans(entry: str, title: str, results: Mapping[str, Result], shown: set[str]) -> str:
    plans = [
        {"name": scenario, "result": result.model_dump(mode="json", include=shown)}
        for scenario, result in results.items()
    ]
    document = json.dumps({"title": title, "plans": plans})
    return _render(entry, title, f"Plans: {', '.join(results)}.", document)


def _render(entry: str, title: str, gist: str, document: str) -> str:
    """`gist` is shown where scripts are not run. The script `entry` shows the JSON `document`."""
    script = join_modules(STATIC / "js" / entry)
    style = join_styles(
        "base.css", "parts.css", "tables.css", "charts.css", "duties.css", "print.css"
    )
    return Template((STATIC / "report.html").read_text("utf-8")).substitute(
        policy=report_policy(script, style),
        title=escape(title),
        icon="data:image/svg+xml," + quote((STATIC / "icon.svg").read_text("utf-8")),
        style=style,
        gist=escape(gist),
        # Escaped so that no name in the document can close the element that holds it.
        result=document.replace("<", "\\u003c"),
        script=script,
    )
