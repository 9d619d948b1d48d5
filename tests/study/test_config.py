import json
from functools import reduce

import jsonschema
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ROOT, papers_config

from lifetest import InputError
from lifetest.pipeline import slices
from lifetest.study.load import load_studies

SIM, APP = "studies.ier.simulation", "studies.ier.applications"


def edited(path, value, run="ier"):
    config = papers_config() | {"run": [run]}
    *parents, last = path.split(".")
    reduce(lambda node, key: node.setdefault(key, {}), parents, config)[last] = value
    return config


@pytest.mark.parametrize(
    ("path", "value", "place", "advice"),
    [
        ("sede", 1, "sede", "Did you mean 'seed'"),
        ("run", ["ire"], "run[0]", "Did you mean 'ier'"),
        ("level", 95, "level", "less than or equal to 0.9999"),
        ("engine", "MCMC", "engine", "Did you mean 'mcmc'"),
        ("studies.ier.distribution", "weibul", "studies.ier.distribution", "'weibull'"),
        ("studies.ier.losses.x", {"kind": "linex"}, "studies.ier.losses.x", "needs a finite c"),
        (f"{SIM}.replication", 5, f"{SIM}.replication", "'replications'"),
        (f"{SIM}.replications", 10**9, f"{SIM}.replications", "1000000"),
        (f"{SIM}.scheme", "type2", f"{SIM}.scheme", "'type_2'"),
        (f"{SIM}.sizes", [[50, 25], [20, 30]], f"{SIM}.sizes[1]", "between 1 and n"),
        (f"{SIM}.sizes", [[50, 25], [50, 25]], SIM, "twice"),
        (f"{SIM}.plans", [["1*24", 2]], f"{SIM}.plans[0]", "n - m = 25"),
        (f"{SIM}.plans", ["frist"], f"{SIM}.plans[0]", "'first'"),
        (f"{SIM}.plans", None, f"{SIM}.plans", "needs a plan"),
        (f"{SIM}.times", [[1, 2]], f"{SIM}.times[0]", "one time"),
        (f"{SIM}.fixed", {"lamda": 1}, f"{SIM}.fixed", "'lambda'"),
        (f"{SIM}.scenarios.base.truth", {"eta": -1}, f"{SIM}.scenarios.base.truth", "(0, inf)"),
        (f"{SIM}.methods.bayes.prior", None, f"{SIM}.methods.bayes.prior", "exponential"),
        (f"{SIM}.methods.bayes.prior", "expo", f"{SIM}.methods.bayes.prior", "unknown prior"),
        (f"{SIM}.methods.mle.interval", "hpd", f"{SIM}.methods.mle", "profile"),
        (f"{SIM}.methods.mle.prior", "exponential", f"{SIM}.methods.mle.prior", "only to Bayes"),
        (f"{SIM}.priors.exponential", {"eta": {"shape": 1}}, f"{SIM}.methods.bayes", "a rate"),
        (f"{SIM}.chain", {"draws": 100}, f"{SIM}.chain", "at least 500"),
        (f"{APP}.data.relief.file", "nowhere.csv", f"{APP}.data.relief.file", "does not exist"),
        (f"{APP}.data.relief.read", {"sheat": 1}, f"{APP}.data.relief.read.sheat", "'sheet'"),
        (f"{APP}.samples.relief_1b.times", 2, f"{APP}.samples.relief_1b.failures", "has ended"),
        (f"{APP}.samples.relief_1a.data", "relif", f"{APP}.samples.relief_1a.data", "'relief'"),
        (f"{APP}.rivals", ["gama"], f"{APP}.rivals[0]", "'gamma'"),
        ("studies.../x", {"distribution": "gamma"}, "studies.", "file names"),
        ("distributions.d", {"parameters": ["a"], "cdf": "open(a*x)"}, "distributions.d", "open"),
    ],
)
def test_a_mistake_names_its_place_and_the_remedy(path, value, place, advice):
    with pytest.raises(InputError) as error:
        load_studies(edited(path, value), [ROOT])
    assert str(error.value).startswith(place)
    assert advice in str(error.value)


def test_times_out_of_order():
    config = edited("studies.burr_x.simulation.times", [[2, 1]], "burr_x")
    with pytest.raises(InputError, match=r"simulation\.times\[0\]: .* increasing"):
        load_studies(config, [ROOT])


def test_a_formula_is_checked_at_the_true_values():
    config = yaml.safe_load((ROOT / "docs/examples/power_lindley.yaml").read_text())
    config["distributions"]["power_lindley"]["survival"] = "(1 + 9*x^alpha) * exp(-beta*x^alpha)"
    with pytest.raises(InputError, match=r"scenarios\.base\.truth: .*S\(1\) = 4.49"):
        load_studies(config)


def paths(node, prefix=""):
    for key, value in node.items():
        yield prefix + key
        if isinstance(value, dict):
            yield from paths(value, f"{prefix}{key}.")


SCALARS = st.none() | st.booleans() | st.integers(-2, 99) | st.floats() | st.text(max_size=4)


@settings(derandomize=True, max_examples=80, deadline=None, database=None)
@given(
    st.sampled_from(list(paths({"studies": {"ier": papers_config()["studies"]["ier"]}}))),
    st.recursive(
        SCALARS, lambda s: st.lists(s, max_size=2) | st.dictionaries(SCALARS, s, max_size=2)
    ),
)
def test_any_edit_gives_a_study_or_a_clear_error(path, value):
    try:
        outcome = load_studies(edited(path, value), [ROOT])[0].name
    except InputError as error:
        outcome = str(error)
    assert outcome.startswith(("ier", "studies", "run"))


def test_the_schema_accepts_the_shipped_configs_and_catches_a_misspelling():
    schema = json.loads((ROOT / "workflow/config.schema.json").read_text())
    for path in [ROOT / "config.yaml", *(ROOT / "docs/examples").glob("*.yaml")]:
        jsonschema.validate(yaml.safe_load(path.read_text()), schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(edited(f"{SIM}.scheme", "type2"), schema)


def test_a_slice_changes_only_with_what_its_job_uses():
    def cut(config):
        (study,) = load_studies(config, [ROOT])
        by_method = {name: slices.for_estimates(study, name) for name in ("mle", "bayes")}
        return {"samples": slices.for_samples(study), "data": slices.for_data(study)} | by_method

    def changed(path, value):
        before, after = cut(edited("seed", 1)), cut(edited(path, value))
        return {name for name in before if before[name] != after[name]}

    assert changed(f"{SIM}.priors.exponential.eta.rate", 2) == {"bayes"}
    assert changed("engine", "mcmc") == {"bayes"}
    assert changed("level", 0.9) == {"mle", "bayes"}
    assert changed(f"{SIM}.replications", 20) == {"samples", "mle", "bayes"}
    assert changed(f"{SIM}.scenarios.base.truth.eta", 2.0) == set()
    assert changed("studies.ier.title", "New") == set()
