"""The audit of every study that has published results, and its scorecard."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Self

import pandas as pd

from lifetest.audit import claims, values
from lifetest.audit.paper import Review, load_design, load_published
from lifetest.files import write_csv
from lifetest.study.results import Results, read_tidy
from lifetest.study.simulate import EstimateSource

_FILES = {"values": values.COLUMNS, "variants": values.VARIANT_COLUMNS, "claims": claims.COLUMNS}


@dataclass(frozen=True)
class Audit:
    """The rows of the audit's three files."""

    values: pd.DataFrame
    variants: pd.DataFrame
    claims: pd.DataFrame

    @classmethod
    def of(cls, results: Results, estimates: EstimateSource) -> Self:
        """Audit one study against the files in its paper's folder."""
        study, estimates = results.study, lru_cache(maxsize=2)(estimates)
        path = study.paper_file("published.csv")
        assert path is not None
        design, review = load_design(study), Review.load(study.paper_file("audit.yaml"))
        judged = values.judge_values(
            results, estimates, design, load_published(path), review.variants
        )
        return cls(*judged, claims.judge_claims(results, estimates, design, review.claims))

    @classmethod
    def read(cls, folders: Sequence[Path]) -> Self:
        """The audits in these folders, joined."""
        frames = (
            pd.concat([read_tidy(folder / f"{name}.csv") for folder in folders], ignore_index=True)
            if folders
            else pd.DataFrame(columns=list(columns))
            for name, columns in _FILES.items()
        )
        return cls(*frames)

    def write(self, folder: Path) -> None:
        for name, columns in _FILES.items():
            write_csv(folder / f"{name}.csv", columns, getattr(self, name).to_dict("records"))

    def for_study(self, name: str) -> Self:
        frames = (self.values, self.variants, self.claims)
        return type(self)(*(frame[frame["study"] == name] for frame in frames))

    def scorecard(self) -> dict[str, int]:
        """How many values and claims have each verdict, and how many values contradict others."""
        counts = pd.concat([self.values["verdict"], self.claims["verdict"]]).value_counts()
        return {
            "values": len(self.values),
            **{verdict: int(counts.get(verdict, 0)) for verdict in values.VERDICTS},
            "contradictory": int((self.values["contradiction"] != "").sum()),
            "claims": len(self.claims),
            **{verdict: int(counts.get(verdict, 0)) for verdict in claims.VERDICTS},
        }
