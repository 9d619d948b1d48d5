import csv
import io
import json
import math
import subprocess
import sys
from importlib.metadata import version
from typing import NamedTuple

import pytest
from support import DATA, ROOT

from lifetest.cli import main

AWKWARD = DATA / "awkward"
CASES = json.loads((AWKWARD / "expected.json").read_text())
PUMPS = ROOT / "docs/examples/pumps.csv"


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    def json(self):
        result = json.loads(self.out, parse_constant=pytest.fail)
        return result | {"by_name": {e["quantity"]: e for e in result.get("estimates", [])}}


@pytest.fixture
def lifetest(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["lifetest", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return Outcome(stop.value.code, *capsys.readouterr())

    return run


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['file']}-{case['distribution']}")
def test_awkward_data(lifetest, case):
    command = ["fit", AWKWARD / case["file"], "--dist", case["distribution"], "--format", "json"]
    expected, outcome = case["expected"], lifetest(*command, "--at", 1200)
    if expected == "invalid input":
        assert (outcome.status, outcome.out) == (2, "")
        assert "line 2" in outcome.err
        return
    if expected == "no finite MLE":
        assert (outcome.status, outcome.out) == (3, "")
        assert "proper prior" in outcome.err
        assert ("no unit failed" if "no_failures" in case["file"] else "at 940") in outcome.err
        return
    result = outcome.json()
    assert result["loglik"] == pytest.approx(expected["loglik"], abs=1e-6)
    for name, value in expected["params"].items():
        assert result["by_name"][name]["estimate"] == pytest.approx(value, rel=1e-4)
        assert result["by_name"][name]["se"] == pytest.approx(expected["se"][name], rel=1e-3)
    if "survival" in case:
        found = result["by_name"]["reliability"]
        assert found["estimate"] == pytest.approx(case["survival"]["estimate"], rel=1e-4)
        assert [found["lower"], found["upper"]] == pytest.approx(
            case["survival"]["ci95_loglog"], rel=1e-2
        )
    if "mps" in case:
        result = lifetest(*command, "--method", "mps").json()
        for name, value in case["mps"]["params"].items():
            assert result["by_name"][name]["estimate"] == pytest.approx(value, rel=1e-4)


def test_json_has_the_promised_shape_and_the_closed_forms(lifetest):
    result = lifetest("fit", PUMPS, "--dist", "exponential", "--at", 100, "--format", "json").json()
    rate = 10 / 7277
    assert (
        list(result)[:8] == "distribution method n failures loglik level estimates warnings".split()
    )
    assert (result["n"], result["failures"], result["warnings"]) == (20, 10, [])
    assert result["loglik"] == pytest.approx(10 * math.log(rate) - 10)
    assert [(e["quantity"], e["time"], e["estimate"]) for e in result["estimates"]] == [
        ("rate", None, pytest.approx(rate)),
        ("median", None, pytest.approx(math.log(2) / rate)),
        ("b10", None, pytest.approx(-math.log(0.9) / rate)),
        ("reliability", 100, pytest.approx(math.exp(-100 * rate))),
        ("hazard", 100, pytest.approx(rate)),
    ]
    assert result["estimates"][0]["upper"] == pytest.approx(rate * math.exp(1.959964 / 10**0.5))


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--method bayes", 10 / 7277),
        ("--method bayes --prior rate=gamma:2,1000", 12 / 8277),
        ("--method bayes --prior rate=2,1000 --loss entropy --loss-c 1", 11 / 8277),
        ("--method bayes --prior rate=2,1000 --loss-weight 0.5", 6 / 8277 + 5 / 7277),
        ("--method bayes --loss linex --loss-c 900", 10 / 900 * math.log(1 + 900 / 7277)),
        ("--method bayes --approximation lindley --prior rate=1,0", 11 / 7277),
        ("--method ebayes --prior rate=hyper:1,1,1000", 10.5 / 1000 * math.log(8277 / 7277)),
        ("--method empirical_bayes", 10 / 7277),
    ],
)
def test_bayesian_options_reach_the_estimator(lifetest, options, expected):
    outcome = lifetest("fit", PUMPS, "--dist", "exponential", "--format", "csv", *options.split())
    first = next(csv.DictReader(io.StringIO(outcome.out)))
    assert float(first["estimate"]) == pytest.approx(expected, rel=1e-4)


def test_a_proper_prior_answers_without_failures(lifetest):
    options = "--dist exponential --method bayes --prior rate=2,100 --format json".split()
    result = lifetest("fit", AWKWARD / "no_failures.csv", *options).json()
    assert result["by_name"]["rate"]["estimate"] == pytest.approx(2 / 10_000, rel=1e-5)


def test_a_fixed_shape_of_one_is_the_exponential(lifetest):
    result = lifetest(
        "fit", PUMPS, "--dist", "weibull", "--fix", "shape=1", "--format", "json"
    ).json()
    assert result["estimates"][0]["estimate"] == pytest.approx(727.7)


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ("--dist weibul", "Did you mean 'weibull'"),
        ("--method mel", "Did you mean 'mle'"),
        ("--interval hpd", "profile"),
        ("--at -1", "positive"),
        ("--level 95", "such as 0.95"),
        ("--fix shap=1", "'shape'"),
        ("--fix shape", "NAME=VALUE"),
        ("--fix shape=1 --fix scale=1", "leave one free"),
        ("--prior shape=2,1", "only to Bayesian"),
        ("--method bayes --prior shape=2", "SHAPE,RATE"),
        ("--method bayes --loss linex", "needs a finite c"),
        ("--method ebayes", "hyperprior"),
        ("--interval bootstrap_t --scheme type_2 --m 10", "does not give these data"),
        ("--plot fit.doc", ".png"),
        ("--time-column days", "hours"),
    ],
)
def test_bad_usage_is_status_2_with_advice(lifetest, options, advice):
    outcome = lifetest("fit", PUMPS, "--dist", "weibull", *options.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert advice in outcome.err


def test_compare_ranks_censored_data(lifetest):
    names = ["weibull", "exponential", "lognormal"]
    options = [part for name in names for part in ("--dist", name)]
    fits = lifetest("compare", AWKWARD / "scale_1.csv", *options, "--format", "json").json()["fits"]
    assert [(fit["distribution"], fit["aic"]) for fit in fits] == [
        ("exponential", pytest.approx(2 + 2 * 21.78142987565382)),
        ("lognormal", pytest.approx(4 + 2 * 20.9927120071734)),
        ("weibull", pytest.approx(4 + 2 * 21.337584664983527)),
    ]
    partly = lifetest("compare", AWKWARD / "one_failure_last.csv", *options)
    assert "no maximum exists at finite parameter values (weibull, lognormal)" in partly.out
    assert lifetest("compare", AWKWARD / "no_failures.csv").status == 3


def test_own_distribution_and_plot(lifetest, tmp_path):
    config = tmp_path / "own.yaml"
    config.write_text("distributions: {mine: {parameters: [k, s], survival: exp(-(x/s)^k)}}")
    options = [
        "--dist",
        "mine",
        "--config",
        config,
        "--format",
        "json",
        "--plot",
        tmp_path / "a.png",
    ]
    result = lifetest("fit", AWKWARD / "huge_shape_weibull.csv", *options).json()
    assert result["by_name"]["k"]["estimate"] == pytest.approx(1173.9649673413119, rel=1e-4)
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_init_overwrites_nothing(lifetest, tmp_path):
    assert lifetest("init", tmp_path / "new").status == 0
    assert (tmp_path / "new/config.yaml").read_text() == (ROOT / "config.yaml").read_text()
    (tmp_path / "config.yaml").write_text("mine")
    assert lifetest("init", tmp_path).status == 2
    assert sorted(path.name for path in tmp_path.iterdir()) == ["config.yaml", "new"]
    assert (tmp_path / "config.yaml").read_text() == "mine"


@pytest.mark.parametrize(
    ("plot", "message"), [("folder.png", "this is a folder"), ("file/fit.png", "not a folder")]
)
def test_a_plot_that_cannot_be_saved_is_refused_before_the_fit(lifetest, tmp_path, plot, message):
    (tmp_path / "folder.png").mkdir()
    (tmp_path / "file").touch()
    status, out, err = lifetest("fit", PUMPS, "--dist", "weibull", "--plot", tmp_path / plot)
    assert (status, out) == (2, "")
    assert message in err


def test_a_dash_is_standard_input():
    command = [sys.executable, "-c", "from lifetest.cli import main; main()", "fit", "-"]
    command += ["--dist", "exponential", "--format", "json"]
    out = subprocess.check_output(command, input="1\n2\n5\n", text=True)
    assert json.loads(out)["estimates"][0]["estimate"] == pytest.approx(3 / 8)


def test_version_and_check(lifetest, monkeypatch):
    assert lifetest("--version") == (0, f"lifetest {version('lifetest')}\n", "")
    monkeypatch.chdir(ROOT)
    assert lifetest("check", "docs/examples/pumps.yaml") == (0, "pumps: analyses field\n", "")
    assert lifetest("check", "nowhere.yaml").status == 2


def test_a_reliability_that_rounds_to_one_has_a_profile_interval_there(lifetest):
    options = "--dist weibull --interval profile --at 100 --format json".split()
    found = lifetest("fit", AWKWARD / "huge_shape_weibull.csv", *options).json()["by_name"]
    assert (found["reliability"]["lower"], found["reliability"]["upper"]) == (1, 1)
