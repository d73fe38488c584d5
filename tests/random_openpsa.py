"""Seeded random Open-PSA models that use all of the format that SCRAM 0.16 reads."""

from random import Random

TIME = "<system-mission-time/>"


def tag(name, *inside, **attributes):
    """An element. A number inside it stands for a <float>."""
    head = name + "".join(f' {key}="{value}"' for key, value in attributes.items())
    body = "".join(x if isinstance(x, str) else f'<float value="{x!r}"/>' for x in inside)
    return f"<{head}>{body}</{name}>\n"


def named(kind, name, *inside, **attributes):
    head = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return tag(kind, *inside).replace(">", f' name="{name}"{head}>', 1)


class RandomModel:
    """`texts` are two files: the fault tree, and the data with the common-cause groups."""

    def __init__(self, seed, coherent):
        self.random, self.coherent = Random(seed), coherent
        self.data = []
        self.rates, self.events = [], []
        for index in range(2):
            self.data.append(named("define-parameter", f"rate-{index}", self.rate()))
            self.rates.append(named("parameter", f"rate-{index}"))
        self.data.append(named("define-parameter", "t", TIME, unit="hours"))
        for index in range(6):
            notes = tag("label", "A &amp; B"), tag("attributes", named("attribute", "a", value=1))
            self.data.append(named("define-basic-event", f"e{index}", *notes, self.probability()))
            self.events.append(self.reference("basic-event", f"e{index}"))
        self.data.append(named("define-house-event", "on", tag("constant", value="true")))
        self.data.append(named("define-house-event", "off"))
        groups = [self.group(name) for name in "pq"]
        self.texts = [
            tag("opsa-mef", self.tree()),
            tag("opsa-mef", tag("model-data", *self.data), *groups),
        ]

    def reference(self, kind, name):
        typed, untyped = named("event", name, type=kind), named("event", name)
        return self.random.choice([named(kind, name), typed, untyped])

    def number(self, low, high):
        """An expression whose value is near a number between the two."""
        x = float(f"{self.random.uniform(low, high):.3g}")
        one = self.random.choice(
            [
                tag("add", tag("pow", tag("sin", 0.3), 2), tag("pow", tag("cos", 0.3), 2)),
                tag("div", tag("acos", tag("neg", 1)), tag("pi")),
                tag("mean", tag("tanh", 2), tag("cosh", 0.1), tag("sinh", 0.8)),
                tag("sub", tag("ceil", 2.5), tag("floor", 1.5), tag("abs", tag("log10", 0.1))),
                tag("min", tag("tan", 0.7), tag("asin", 0.9), tag("atan", 5)),
                tag("max", tag("log", 2), tag("sqrt", 0.9), tag("exp", -1)),
                tag("mod", 7.5, tag("int", value=3)),
                tag("ite", tag("and", tag("lt", 1, 2), tag("not", tag("eq", 1, 2))), 1, 0.5),
                tag("ite", tag("or", tag("geq", 1, 2), tag("bool", value="false")), 0.5, 1),
                tag(
                    "switch", tag("case", tag("df", 1, 1), 0.5), tag("case", tag("leq", 1, 1), 1), 0
                ),
            ]
        )
        return self.random.choice(
            [
                *[x] * 4,
                *[tag("mul", x, tag("min", 1.5, tag("max", 0.25, one)))] * 4,
                tag("uniform-deviate", x / 2, x),
                tag("normal-deviate", x, x / 20),
                # SCRAM wants the whole range of a deviate to be valid, so 0 is kept out of it.
                tag("mean", x, tag("lognormal-deviate", x, 1.2, 0.95)),
                tag("mean", x, tag("mul", x, tag("lognormal-deviate", -0.5, 0.1))),
                tag("histogram", x / 4, tag("bin", x / 2, 1), tag("bin", x, 3)),
            ]
        )

    def rate(self):
        if self.rates and self.random.random() < 0.4:
            return self.random.choice(self.rates)
        rate = self.number(1e-5, 1e-4)
        return self.random.choice([rate, rate, tag("add", 1e-6, tag("gamma-deviate", 3, 1e-5))])

    def probability(self):
        pick, rate, number = self.random.choice, self.rate(), self.number
        t = pick([TIME, TIME, TIME, named("parameter", "t"), 1234.5, tag("div", TIME, 2)])
        interval, first = pick([720, 730, 4380]), pick([0, 120, 730, 9000])
        test = tag("bool", value=pick(["true", "false"]))
        full = 1e-3, pick([0.1, 1e-3]), interval, first, 0.01, pick([8, 200]), test, 0.9, 0.02
        return pick(
            [
                number(0.01, 0.3),
                tag("exponential", rate, t),
                tag("exponential", rate, t),
                tag("exponential", tag("mul", 1e-4, tag("beta-deviate", 2, 5)), t),
                tag("GLM", number(0, 0.1), rate, pick([0, 1e-3]), t),
                tag("GLM", 0, rate, pick([0, 1e-3, 0.1]), t),
                tag("Weibull", number(2e4, 5e4), number(0.7, 3), pick([0, 500]), t),
                tag("periodic-test", rate, interval, first, t),
                tag("periodic-test", rate, pick([0.1, 1e-3]), interval, first, t),
                tag("periodic-test", rate, *full, t),
                tag("sub", 1, tag("exp", tag("mul", tag("neg", 3e-5), t))),
                tag("ite", tag("gt", t, 2000), 0.2, 0.1),
            ]
        )

    def group(self, name):
        members = [
            f"{name}{index}" for index in self.random.sample(range(5), self.random.randint(2, 4))
        ]
        self.events += [self.reference("basic-event", member) for member in members]
        count = len(members)
        top = self.random.randint(2, count)
        model, lowest, factors = self.random.choice(
            [
                ("beta-factor", count, [self.number(0.05, 0.2)]),
                ("MGL", 2, [self.number(0.05, 0.4) for _ in range(top - 1)]),
                ("alpha-factor", 1, [0.9, 0.05, 0.03, 0.02][:top]),
                ("phi-factor", 1, [1 - 0.0625 * (top - 1), *[0.0625] * (top - 1)]),
            ]
        )
        levels = [
            tag("factor", x, **self.random.choice([{}, {"level": level}]))
            for level, x in enumerate(factors, lowest)
        ]
        inside = (
            tag("members", *(named("basic-event", member) for member in members)),
            tag("distribution", self.probability()),
            tag("factors", *levels),
        )
        return named("define-CCF-group", name, *inside, model=model)

    def formula(self, pool, depth=1):
        kinds = ["and", "or", "or", "atleast"]
        kind = self.random.choice(kinds + ([] if self.coherent else ["not", "xor", "nand", "nor"]))
        size = {"not": 1, "xor": 2, "atleast": 3}.get(kind) or self.random.randint(2, 3)
        inputs = self.random.sample(pool, size)
        if depth and self.random.random() < 0.4:
            inputs[0] = self.formula(pool, depth - 1)
        elif kind in ("and", "or") and self.random.random() < 0.3:
            inputs.append(self.reference("house-event", "on" if kind == "and" else "off"))
        return tag(kind, *inputs, **({"min": 2} if kind == "atleast" else {}))

    def tree(self):
        # Each private component has an "e0" of its own, which hides the public one.
        definitions = [
            named(
                "define-component",
                name,
                named("define-basic-event", "e0", self.probability()),
                named(
                    "define-gate", "g", tag("and", self.events[0], self.formula(self.events[1:]))
                ),
                role="private",
            )
            for name in "AB"
        ]
        gates = [self.reference("gate", "A.g"), self.reference("gate", "FT.B.g")]
        for index in range(4):
            definitions.append(named("define-gate", f"g{index}", self.formula(self.events + gates)))
            gates.append(self.reference("gate", f"g{index}"))
        for name in ("top", "other"):
            definitions.append(named("define-gate", name, tag("atleast", *gates, min=2)))
            gates = gates[1:]
        return named("define-fault-tree", "FT", *definitions)
