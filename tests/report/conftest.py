import pytest

from bipoint import write_report
from bipoint.report.blend import estimates
from bipoint.report.partition import slices
from bipoint.report.schemes import peaks
from report.pages import Page


@pytest.fixture(autouse=True)
def short_searches(monkeypatch):
    monkeypatch.setattr(slices, "GRID_SIDE", dict.fromkeys(range(1, 7), 4))
    monkeypatch.setattr(slices, "STARTS", dict.fromkeys(range(1, 7), 2))
    monkeypatch.setattr(estimates, "MOST_SECONDS", 0)
    monkeypatch.setattr(peaks, "STARTS", 2)


@pytest.fixture
def report(tmp_path):
    def run(source, **options):
        if isinstance(source, str):
            (tmp_path / "typed.cert").write_text(source)
            source = tmp_path / "typed.cert"
        result = write_report(source, tmp_path / "page.html", **options)
        return result, Page(result.output)

    return run
