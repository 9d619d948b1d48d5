"""The priors that past samples give, beside those that a study uses."""

from collections.abc import Iterator

from lifetest.inference.empirical import elicit
from lifetest.study.design import Simulation
from lifetest.study.seeds import stream

COLUMNS = ("scenario", "quantity", "shape", "rate", "used_shape", "used_rate", "samples", "failed")


def elicitation_rows(simulation: Simulation) -> Iterator[dict[str, object]]:
    """One row for each parameter in each scenario."""
    spec = simulation.spec.elicitation
    assert spec is not None
    for name, scenario in simulation.spec.scenarios.items():
        rng = stream(simulation.study.config.seed, "elicitation", scenario.truth)
        priors, failed = elicit(
            simulation.model, simulation.truth(name), spec.size, spec.samples, rng
        )
        used = simulation.priors(name).get(spec.prior or "", {})
        for parameter, prior in zip(simulation.model.free, priors, strict=True):
            yield {
                "scenario": name,
                "quantity": parameter,
                "shape": prior.shape,
                "rate": prior.rate,
                "used_shape": used[parameter].shape if parameter in used else None,
                "used_rate": used[parameter].rate if parameter in used else None,
                "samples": spec.samples,
                "failed": failed,
            }
