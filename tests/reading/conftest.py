import pytest

from lifetest.reading import ReadOptions, read_file


@pytest.fixture
def read(tmp_path):
    """Save text or bytes as data.csv and read it with the given options."""

    def save_and_read(content, **options):
        path = tmp_path / "data.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_file(path, ReadOptions(**options))

    return save_and_read


@pytest.fixture
def units():
    """A reading's failure times and censoring times, one entry for each unit."""

    def expand(reading):
        sample = reading.sample
        return (
            sample.failure_times[0].repeat(sample.failure_counts[0].astype(int)).tolist(),
            sample.censoring_times[0].repeat(sample.censoring_counts[0].astype(int)).tolist(),
        )

    return expand
