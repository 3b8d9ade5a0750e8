import doctest
import re

import pytest

from tests.models.cases import CASES


@pytest.mark.parametrize("name", CASES)
def test_the_example_runs(name):
    kind = type(CASES[name].estimator)
    parser, names = doctest.DocTestParser(), {kind.__name__: kind}
    results = doctest.DocTestRunner().run(parser.get_doctest(kind.__doc__, names, name, None, 0))
    assert results.attempted > 0 == results.failed


@pytest.mark.parametrize("name", CASES)
def test_every_setting_and_fitted_attribute_is_described(name):
    model = CASES[name].fit(*CASES[name].plain)
    entries = re.findall(r"^ *([\w, ]+) : ", model.__doc__, re.MULTILINE)
    described = {word for entry in entries for word in entry.split(", ")}
    assert described == {attribute for attribute in vars(model) if not attribute.startswith("_")}
