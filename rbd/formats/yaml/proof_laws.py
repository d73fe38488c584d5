"""The rows of the laws that give an unavailability, for the table in `laws`."""

from rbd.formats.yaml.fields import Field, Form
from rbd.formats.yaml.values import PLAIN, RATE, TIME, TRUTH
from rbd.laws.periodic import PeriodicTest
from rbd.laws.timed import GLM

PROOF_LAWS = (
    Form(
        "periodic_test",
        PeriodicTest,
        (
            Field("rate", RATE, required=True),
            Field("interval", TIME, required=True),
            Field("first", TIME),
            Field("repair_rate", RATE),
            Field("coverage", PLAIN, default=1),
            Field("duration", TIME, default=0),
            Field("available", TRUTH, default=True),
            Field("test_rate", RATE),
            Field("test_failure", PLAIN, default=0),
            Field("restart_failure", PLAIN, default=0),
        ),
    ),
    Form(
        "glm",
        GLM,
        (
            Field("probability", PLAIN, required=True),
            Field("rate", RATE, required=True),
            Field("repair_rate", RATE, required=True),
        ),
    ),
)
