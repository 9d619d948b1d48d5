import numpy as np
import pytest
from support import ROOT, compute, paper

from lifetest.audit.claims import judge_claims, verdict
from lifetest.audit.paper import Claim, load_design
from lifetest.study.load import load_studies


@pytest.fixture(scope="module")
def ier(tmp_path_factory):
    study = paper("ier", replications=2000, sizes=[[50, 25], [100, 80]], plans=["last"], times=[3])
    return compute(study, tmp_path_factory.mktemp("ier"))


def judge(ier, **claim):
    results, estimates = ier
    claims = [Claim.parse({"claim": "", "where": {"metric": "mse", "quantity": "eta"}} | claim)]
    row = judge_claims(results, estimates, load_design(results.study), claims).iloc[0]
    return row["verdict"], row["holds"], row["fails"], row["cases"]


def test_a_trend_and_its_reverse(ier):
    small, large = {"n": 50, "m": 25}, {"n": 100, "m": 80}
    assert judge(ier, improve=[[small, large]]) == ("supported", 7, 0, 7)
    assert judge(ier, improve=[[large, small]]) == ("not_supported", 0, 7, 7)


def test_pairing_resolves_what_separate_errors_cannot(ier):
    facts = ier[0].facts("simulation").query("metric == 'mse' and quantity == 'eta' and n == '50'")
    mle, bayes = (facts.query("method == @name").iloc[0] for name in ("mle", "bayes"))
    assert abs(mle["value"] - bayes["value"]) < 3 * np.hypot(mle["mcse"], bayes["mcse"])
    these = {"method": "bayes", "loss": "balanced_squared"}
    assert judge(ier, these=these, beat={"method": "mle"}) == ("supported", 2, 0, 2)


def test_a_method_ties_with_itself_and_a_missing_one_cannot_be_judged(ier):
    mle = {"method": "mle"}
    assert judge(ier, these=mle, beat=mle) == ("inconclusive", 0, 0, 2)
    assert judge(ier, these={"method": "mps"}, beat=mle) == ("inconclusive", 0, 0, 0)


def test_claims_on_real_data(ier):
    assert judge(ier, source="fits", where={"metric": "ks"}, above=0.1263)[0] == "supported"
    assert judge(ier, source="fits", where={"metric": "ks"}, above=0.1265)[0] == "not_supported"
    near = {
        "source": "applications",
        "where": {"metric": "estimate", "quantity": "eta"},
        "near": {"method": "mle"},
    }
    assert judge(ier, these={"method": "bayes", "loss": "balanced_squared"}, **near)[1:] == (
        6,
        0,
        6,
    )
    assert judge(ier, these={"method": "bayes", "loss": "balanced_linex_pos"}, **near)[1:] == (
        0,
        6,
        6,
    )


@pytest.mark.parametrize(
    ("holds", "fails", "expected"),
    [
        (18, 2, "supported"),
        (17, 3, "partly_supported"),
        (3, 17, "partly_supported"),
        (2, 18, "not_supported"),
        (10, 0, "supported"),
        (9, 0, "inconclusive"),
    ],
)
def test_the_verdict_on_twenty_cases(holds, fails, expected):
    assert verdict(20, holds, fails) == expected


def test_the_fit_of_another_distribution_says_nothing_of_the_papers(tmp_path):
    applications = {"data": {"relief": {"file": "workflow/data/relief.csv"}}}
    study = {"distribution": "gamma", "paper": "workflow/papers/ier", "applications": applications}
    other = compute(load_studies({"studies": {"ier": study}}, [ROOT])[0], tmp_path)
    assert judge(other, source="fits", where={"metric": "ks"}, above=0) == ("inconclusive", 0, 0, 0)
