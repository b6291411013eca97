import doctest
import inspect
import re
import warnings

import matplotlib.pyplot as plt
import pytest

import gridwind
from manual.tutorials import DOCS, differences

PUBLIC = {name: getattr(gridwind, name) for name in gridwind.__all__ if name != "plots"}
PUBLIC |= {f"plots.{name}": getattr(gridwind.plots, name) for name in gridwind.plots.__all__}
FUNCTIONS = [name for name, one in PUBLIC.items() if inspect.isfunction(one)]
CALLED = [*FUNCTIONS, "VectorFile", "InputError"]
# Parameters with these words in their names are quantities, unless they are listed below.
QUANTITY = re.compile(
    r"(^|_)(heights?|speeds?|density|diameter|temperature|humidity|elevation|altitude|slope|resolution|roughness"
    r"|length|width|direction|energy|power|yield|lon|lat|x|y|size|spacing|setback|offset|scale)$"
)
NO_QUANTITY = {"unseen_height"}


def described(one, section="Parameters"):
    found = re.search(rf"(?ms)^{section}\n-+\n(.*?)(?=\n\n\w+\n-+\n|\Z)", inspect.getdoc(one))
    return dict(re.findall(r"(?m)^\**(\w+)\n((?:    .*\n?)+)", found[1])) if found else {}


@pytest.mark.parametrize("name", CALLED)
def test_every_parameter_is_described_with_its_unit(name):
    texts = described(PUBLIC[name])
    assert list(texts) == list(inspect.signature(PUBLIC[name]).parameters)
    for parameter, text in texts.items():
        if QUANTITY.search(parameter) and parameter not in NO_QUANTITY:
            assert re.search(r"\[[^\]]+\]|[Ii]n (m|kg/m³|rotor diameters)\b", text), parameter


@pytest.mark.parametrize("result", [gridwind.Areas, gridwind.Farm])
def test_every_part_of_a_result_is_described(result):
    assert set(described(result, "Attributes")) == set(inspect.signature(result).parameters)


def test_every_public_name_has_its_place_in_the_reference():
    pages = "".join(page.read_text("utf-8") for page in (DOCS / "reference/python").glob("*.md"))
    assert sorted(re.findall(r"(?m)^::: gridwind\.(\S+)", pages)) == sorted(PUBLIC)


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("samples")
    gridwind.write_samples(folder)
    with warnings.catch_warnings(action="ignore", category=gridwind.InputWarning):
        gridwind.run(folder, folder / "results", report=False, progress=False)
    return folder


class WithinRounding(doctest.OutputChecker):
    def check_output(self, want, got, optionflags):
        return not differences(want, got)


@pytest.mark.filterwarnings("ignore::gridwind.InputWarning")
@pytest.mark.parametrize("name", CALLED)
def test_the_example_gives_what_it_shows(name, samples, monkeypatch):
    monkeypatch.chdir(samples)
    if re.search(r"gridwind\.(evaluate_farm|pywake_\w+)\(", PUBLIC[name].__doc__):
        pytest.importorskip("py_wake")
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, {"gridwind": gridwind}, name, None, 0)
    assert any(f"gridwind.{name}" in line.source for line in example.examples)
    report = []
    failed, tried = doctest.DocTestRunner(WithinRounding(), verbose=False).run(example, out=report.append)
    plt.close("all")
    assert not failed, "".join(report)
    assert tried or name == "init_project"  # it downloads, and has its own tests against a local server
