import pytest

from bipoint import write_report
from report.pages import Page


@pytest.fixture
def report(tmp_path):
    def run(source, **options):
        if isinstance(source, str):
            (tmp_path / "typed.cert").write_text(source)
            source = tmp_path / "typed.cert"
        result = write_report(source, tmp_path / "page.html", **options)
        return result, Page(result.output)

    return run
