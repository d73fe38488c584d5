"""Gathering the sections of a report, and filling the page with them."""

import math
import os
import warnings
from collections.abc import Callable, Sequence
from importlib import import_module, resources
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
from markupsafe import Markup

from rbd.errors import ModelError, ModelWarning
from rbd.laws.chance import as_times
from rbd.measures.explanation import explain
from rbd.model.model import Model
from rbd.output import write_atomically
from rbd.render.dot import printable
from rbd.render.numbers import counted
from rbd.render.report import results
from rbd.render.report.inputs import input_tables
from rbd.render.report.pictures import Diagram
from rbd.render.report.study import Omission, Study
from rbd.solvers.solution import Solution

#: A formula in more components and groups than this is never short, so none is sought.
_MOST_IN_FORMULA = 60


def write_report(
    model: Model,
    solution: Callable[[], Solution],
    path: str | os.PathLike[str],
    t: float | None = None,
    *,
    source: str | None = None,
    notes: Sequence[str] = (),
) -> list[Omission]:
    """Write the report at t, or at the mission time. Returns what it had to leave out.

    `source` names the model's file, and `notes` are what reading it brought up.
    """
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise ModelError(f"{path}: the name of a report must end in .html")
    if t is not None and (as_times(t).size != 1 or np.ndim(t)):
        raise ModelError("a report is for one time, not for several")
    study = Study(model, solution, model.mission_time if t is None else float(t))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ModelWarning)
        sections = _sections(study)
    for each in {str(each.message): each for each in caught}.values():
        warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)
    doubts = [str(each.message) for each in caught if issubclass(each.category, ModelWarning)]
    page = _template().render(
        sections,
        title=model.name or source or "System",
        source=source,
        size=counted(len(model.components), "component"),
        notes=list(dict.fromkeys([*notes, *doubts])),
        omissions=study.omissions,
        # Found by name, because the package's front lies above this layer.
        version=import_module("rbd").__version__,
        style=Markup(_asset("report.css")),
        script=Markup(_asset("report.js")),
    )
    write_atomically(path, page)
    return study.omissions


def _sections(study: Study) -> dict[str, Any]:
    attempt = study.attempt
    found: dict[str, Any] = dict.fromkeys(
        ("answer", "charts", "formulas", "bounds", "cuts", "ranking", "method", "when")
    )
    if attempt("answer", "every result", lambda: study.solution, math.inf):
        if not study.solution.timed:
            study.t = None
        found["when"] = study.when
        found["answer"] = results.answer(study)
        found["charts"] = attempt("curves", "the curves", lambda: _charts(study), math.inf)
        found["formulas"] = attempt("formula", "the formula", lambda: _formulas(study))
        found["cuts"] = attempt("cuts", "the cut sets", lambda: results.cuts(study))
        found["bounds"] = attempt("bounds", "the bounds", lambda: results.bound_rows(study))
        found["ranking"] = attempt("importance", "the importance", lambda: results.ranking(study))
        found["method"] = attempt("method", "the method", lambda: explain(study.solution))
    has_numbers = found["ranking"] is not None or bool(found["answer"])
    diagram = attempt("diagram", "the diagram", lambda: Diagram(study, has_numbers))
    cuts = found["cuts"].top if found["cuts"] and diagram else []
    spots = [diagram.spots(cut.members)._asdict() for cut in cuts if diagram]
    return found | {"diagram": diagram, "spots": spots, "inputs": input_tables(study)}


def _charts(study: Study) -> Any:
    if not study.solution.timed:
        raise ModelError("nothing in the model depends on time")
    from rbd.render.report.charts import charts

    return charts(study)


def _formulas(study: Study) -> Any:
    if (size := len(study.solution.plan.elements)) > _MOST_IN_FORMULA:
        raise ModelError(f"with {size:,} components, it is too long to read")
    from rbd.render.report.formulas import formulas

    return formulas(study)


def _asset(name: str) -> str:
    return (resources.files(__package__) / "assets" / name).read_text(encoding="utf-8")


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    return environment.from_string(_asset("report.html"))
