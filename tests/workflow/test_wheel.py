"""The route of a user without a checkout: a wheel, `lifetest init`, then Snakemake."""

import json
import os
import site
import subprocess
import sys
import venv

import pandas as pd
import pytest
from support import ROOT


def test_an_installed_wheel_fits_data_and_runs_the_documented_studies(tmp_path):
    def run(*command, cwd=tmp_path):
        clean = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
        clean["JUPYTER_PATH"] = f"{sys.prefix}/share/jupyter"  # the borrowed nbconvert's templates
        done = subprocess.run(command, cwd=cwd, env=clean, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr[-3000:]
        return done.stdout

    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT)
    venv.create(tmp_path / "env")
    python = tmp_path / "env/bin/python"
    run(
        sys.executable,
        "-m",
        "pip",
        "--python",
        python,
        "install",
        "--no-deps",
        *tmp_path.glob("*.whl"),
    )
    # Borrow the dependencies. A path added this way does not bring the editable checkout along.
    (packages,) = tmp_path.glob("env/lib/*/site-packages")
    (packages / "borrowed.pth").write_text(site.getsitepackages()[0])
    assert run(python, "-c", "import lifetest; print(lifetest.__file__)").startswith(str(packages))

    command, examples = tmp_path / "env/bin/lifetest", ROOT / "docs/examples"
    fit = json.loads(
        run(command, "fit", examples / "pumps.csv", "--dist", "weibull", "--format", "json")
    )
    run(command, "init", "mine")
    (tmp_path / "tiny.yaml").write_text(
        "run: [pumps, power_lindley]\n"
        "studies: {power_lindley: {simulation: {replications: 10, sizes: [[40, 20]]}}}"
    )
    configs = [examples / "pumps.yaml", examples / "power_lindley.yaml", tmp_path / "tiny.yaml"]
    run(python, "-m", "snakemake", "--cores", "2", "--configfile", *configs, cwd=tmp_path / "mine")

    results = tmp_path / "mine/results"
    estimates = pd.read_csv(results / "pumps/applications.csv")
    assert estimates["estimate"][0] == pytest.approx(fit["estimates"][0]["estimate"])
    simulation = pd.read_csv(results / "power_lindley/simulation.csv")
    assert set(simulation["method"]) == {"mle", "mps", "bayes", "lindley"}
    for name in ("figure_rmse.png", "figure_coverage.png", "table_point_alpha.csv"):
        assert name in (results / "power_lindley/index.html").read_text()
