"""What the audit knows of a paper: its design, its numbers, its claims and known variants."""

from decimal import Decimal
from pathlib import Path
from typing import Annotated

import pandas as pd

from lifetest.errors import InputError
from lifetest.study.config.base import Spec, choice
from lifetest.study.config.model import Config, StudySpec
from lifetest.study.design import Study
from lifetest.study.keys import Selection, Text
from lifetest.study.results import as_facts, read_tidy


class Design(Spec):
    """`design.yaml`: the study as the paper ran it, which a user's config may no longer be."""

    level: float
    chains: bool
    """Whether the paper's Bayesian results on real data come from a Markov chain."""
    study: StudySpec
    digests: dict[str, str] = {}
    """A fingerprint of each data set and sample."""

    def resolve(self, like: Study) -> Study:
        studies = {like.name: self.study}
        config = Config(level=self.level, distributions=like.config.distributions, studies=studies)
        return Study(config, like.name)


class Variant(Spec):
    """One departure from the stated method, and the block of published cells that it is for."""

    name: str
    reason: str
    where: Selection
    relabel: dict[str, dict[Text, Text]] = {}
    """By key: the printed label, and the label that the number belongs to."""
    replace_time: tuple[float, float] | None = None
    """A time in the sample, and what was used in its place."""
    censor_at_limit: bool = False
    """The last survivors are censored at the time limit, although the test ended earlier."""
    proposal_sd: float | None = None
    """No Hastings correction, so the target is the posterior × Normal(maximum, this)."""
    scale_bayes: dict[str, float] = {}
    """By method: its draws are those of the published `bayes` times this."""
    drop_above: float | None = None
    """Replicates whose `mle` of the first parameter is above this are left out."""
    asymptotic_ks: bool = False
    """The p-value comes from Kolmogorov's limiting distribution."""


class Claim(Spec):
    """A conclusion of the paper, as comparisons among the facts that `where` selects."""

    claim: str
    source: Annotated[str, *choice("source", ("simulation", "applications", "fits"))] = "simulation"
    where: Selection
    these: Selection = {}
    beat: Selection | None = None
    """`these` are better than each of those."""
    near: Selection | None = None
    """`these` are within 10% of each of those."""
    above: float | None = None
    """The facts exceed this."""
    improve: list[list[Selection]] = []
    """Sequences, in each of which every step is an improvement."""


class Review(Spec):
    """`audit.yaml`."""

    variants: list[Variant] = []
    claims: list[Claim] = []


def load_design(study: Study) -> Design:
    if not (path := study.paper_file("design.yaml")):
        raise InputError(f"{study.spec.paper} has published.csv, but no design.yaml beside it")
    return Design.load(path)


def load_published(path: Path) -> pd.DataFrame:
    """The printed numbers, with their values and half a unit of their last digits."""
    frame = as_facts(read_tidy(path)).drop(columns=["value", "mcse", "warning"])
    exponents = [int(Decimal(printed).as_tuple().exponent) for printed in frame["printed"]]
    return frame.assign(
        published=frame["printed"].astype(float), rounding=[0.5 * 10.0**e for e in exponents]
    )
