"""The pipeline's own files, for `lifetest init`."""

import shutil
from pathlib import Path

from lifetest.errors import InputError

# The build copies these from the repository into the wheel: see pyproject.toml.
PARTS = ("Snakefile", "config.yaml", "notebooks", "profiles", "workflow")


def copy_pipeline(folder: Path) -> None:
    """Copy the pipeline into `folder`, unless that would overwrite anything."""
    package = Path(__file__).parents[1]
    root = package / "_pipeline" if (package / "_pipeline").is_dir() else package.parents[1]
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file, not a folder")
    if taken := [
        part for part in PARTS if (folder / part).exists() or (folder / part).is_symlink()
    ]:
        raise InputError(
            f"{folder} already has {', '.join(taken)}. Nothing was written: choose another folder"
        )
    folder.mkdir(parents=True, exist_ok=True)
    litter = shutil.ignore_patterns("__pycache__", ".*")
    for part in PARTS:
        if (root / part).is_dir():
            shutil.copytree(
                root / part, folder / part, ignore=litter, copy_function=shutil.copyfile
            )
        else:
            shutil.copyfile(root / part, folder / part)
