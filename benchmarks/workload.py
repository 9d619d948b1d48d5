"""The problem that every program solves: Weibull, Type-II censored, with gamma priors."""

import numpy as np

from lifetest.censoring.sample import Sample
from lifetest.censoring.schemes import life_test
from lifetest.distributions import FAMILIES
from lifetest.distributions.model import Model
from lifetest.inference.estimate import estimate
from lifetest.inference.estimates import Estimates
from lifetest.inference.method import Method
from lifetest.inference.posterior.chains import Observer
from lifetest.inference.priors import Gamma
from lifetest.inference.quantities import parameters
from lifetest.numerics import Array

UNITS, FAILURES = 80, 40
SURVIVORS = UNITS - FAILURES
PRIOR_SHAPE, PRIOR_RATE = 2.0, 1.0
MODEL = Model(FAMILIES["weibull"])
BAYES = Method(
    "bayes", "equal_tailed", priors=dict.fromkeys(MODEL.free, Gamma(PRIOR_SHAPE, PRIOR_RATE))
)
# For `with_survivors`: one row stands for all of them, wherever a program allows it.
FAILED = np.r_[np.ones(FAILURES, dtype=int), 0]
COUNTS = np.r_[np.ones(FAILURES, dtype=int), SURVIVORS]


def draw(count: int) -> Sample:
    """The same samples in every run."""
    truth = MODEL.values({"shape": 1.5, "scale": 2})
    test = life_test("type_2", UNITS, FAILURES)
    return test.simulate(MODEL, truth, count, np.random.default_rng(1))


def with_survivors(failures: Array) -> Array:
    """One sample's failure times, then the time at which the test ended."""
    return np.r_[failures, failures[-1]]


def batched(sample: Sample, method: Method, observer: Observer | None = None) -> Estimates:
    """Estimate shape and scale, in that order, by the call that the pipeline makes."""
    rng = np.random.default_rng(2)
    return estimate(MODEL, sample, method, parameters(MODEL), rng, observer=observer)
