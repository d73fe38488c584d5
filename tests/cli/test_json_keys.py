"""The keys of `--json` are public: one may be added, but none may go or change its meaning."""

from pathlib import Path

import pytest

from rbd.cli.group import group

FILES = {
    "plain.yaml": """
mission_time: 100
parameters: {base: {uniform: {low: 1e-3, high: 2e-3}}}
components: {pump: {rate: base, copies: 2}}
system: {parallel: [pump]}
""",
    "repaired.yaml": """
mission_time: 100
components: {pump: {rate: 1e-2, mttr: 5, copies: 2}}
system: {parallel: [pump]}
""",
    "lives.csv": "time\n410\n780\n1150\n",
    "log.csv": "up,repair\n120,4\n210,6\n",
    "periods.csv": "time,failures,corrected\n100,40,0\n200,30,35\n",
    "parts.csv": "part,quantity,rate\nrelay,2,1e-6\n",
}
#: Every command also has "notes". `a.b` is a key of the object `a`, or of those in the list `a`.
#: `*` stands for keys that come from the model.
KEYS = {
    "allocate plain.yaml --target 0.99": """time time_unit target
        allocation.*.reliability allocation.*.unreliability allocation.*.rate""",
    "analyze repaired.yaml": """name time_unit mttf method accuracy
        long_run_availability long_run_unavailability results.time results.reliability
        results.unreliability results.availability results.unavailability""",
    "availability repaired.yaml": """name time_unit mtbf mttr method accuracy
        long_run_availability long_run_unavailability long_run_failure_frequency
        results.time results.availability results.unavailability results.failure_frequency
        results.readiness""",
    "bounds plain.yaml": """time_unit results.time results.reliability results.unreliability
        results.bounds.*.reliability results.bounds.*.unreliability""",
    "causes plain.yaml": """time_unit count accuracy results.time results.unreliability
        results.causes.components results.causes.probability results.causes.share""",
    "check plain.yaml": "name components blocks cores coherent without_data symbols",
    "compare plain.yaml": """time time_unit designs.name designs.reliability designs.unreliability
        designs.unreliability_gain designs.mttf designs.mttf_gain""",
    "convert plain.yaml out.xml": "output",
    "cuts plain.yaml": "count by_order.* sets probabilities time time_unit",
    "draw plain.yaml -o out.dot": "output",
    "estimate log.csv": """failures confidence time_unit yaml mtbf mtbf_bounds mttr mttr_bounds
        availability availability_bounds unavailability unavailability_bounds""",
    "example": "examples.name examples.description",
    "example bridge": "output",
    "fit lives.csv --law weibull": """count failures mean variance confidence time_unit
        fits.law fits.parameters.* fits.parameter_bounds.* fits.mttf fits.mttf_bounds
        fits.log_likelihood fits.aic fits.yaml points.time points.at_risk points.failures
        points.reliability points.unreliability points.standard_error
        bins.start bins.end bins.failures bins.density bins.hazard""",
    "formula plain.yaml": "of formula",
    "importance plain.yaml": """time time_unit importance.*.probability importance.*.birnbaum
        importance.*.criticality importance.*.fussell_vesely importance.*.diagnostic
        importance.*.raw importance.*.rrw""",
    "life plain.yaml": """name time_unit accuracy age mttf std lives.reliability lives.time
        results.time results.reliability results.unreliability results.density results.hazard""",
    "optimize plain.yaml --spares 1": """time time_unit spares.* cold cost reliability
        unreliability optimal output without_spares.reliability without_spares.unreliability""",
    "paths plain.yaml": "count by_order.* sets probabilities time time_unit",
    "plot plain.yaml -o out.svg": "output",
    "predict parts.csv": """rate mttf environment factor time_unit
        results.time results.reliability results.unreliability
        lines.part lines.quantity lines.kind lines.rate lines.total lines.share""",
    "reduce plain.yaml": "steps.kind steps.inputs steps.result steps.text",
    "renewal plain.yaml": """name time_unit long_run_flow long_run_mtbf
        results.time results.failures results.flow results.mtbf results.chances results.error""",
    "report plain.yaml -o out.html": "output",
    "shooman periods.csv": """corrected remaining confidence time_unit yaml
        errors errors_bounds constant constant_bounds rate rate_bounds""",
    "sil plain.yaml": "time time_unit mean_unavailability risk_reduction_factor sil",
    "simulate plain.yaml --runs 100": """of time_unit runs seed method
        results.time results.value results.lower results.upper""",
    "simulate plain.yaml --runs 1000 --seed 1 --of failure_causes": """of time_unit runs seed method
        results.time results.components results.value results.lower results.upper""",
    "spares plain.yaml --target 0.999": """time time_unit copies spares cold reliability
        unreliability error""",
    "spares plain.yaml --confidence 0.9": """time time_unit spares confidence shortage failures
        error""",
    "states repaired.yaml": """of time_unit equations states.name states.description states.up
        states.initial transitions.source transitions.target transitions.rate""",
    "sweep plain.yaml --parameter base --value 1e-3": """of parameter time time_unit
        results.value results.unreliability""",
    "uncertainty plain.yaml --samples 20": """of time time_unit samples seed nominal mean std
        standard_error clipped percentiles.percent percentiles.value""",
}
OPEN = {
    *("allocation.", "importance.", "spares.", "by_order.", "results.bounds."),
    *("fits.parameters.", "fits.parameter_bounds."),
}


def keys(value, path=""):
    if isinstance(value, dict):
        inside = [(each, f"{path}{'*' if path in OPEN else key}.") for key, each in value.items()]
    else:
        inside = [(each, path) for each in value] if isinstance(value, list) else []
    return {key for each in inside for key in keys(*each)} or {path.removesuffix(".")}


@pytest.mark.parametrize("line", KEYS)
def test_the_keys(run, line):
    for name, text in FILES.items():
        Path(name).write_text(text, encoding="utf-8")
    assert keys(run(*line.split(), "--json").json) == {"notes", *KEYS[line].split()}


def test_every_command_is_pinned():
    assert {line.split()[0] for line in KEYS} == set(group.list_commands(None))
