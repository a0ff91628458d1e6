import subprocess
import sys

import pytest

from compute.earth.model import MODELS
from compute.messages import InputError, Message
from compute.relocation.parameters import RelocationParameters


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"damping": -1}, "Damping: -1 is below the least allowed, 0"),
        ({"damping": "nan"}, "Damping: “nan” is not a number"),
        ({"max_neighbours": "2.5"}, "Neighbours: “2.5” is not a whole number"),
        ({"max_neighbours": None}, "Neighbours: a value is needed"),
        ({"phases": "Q"}, "Phases: must be one of both, P, S"),
        ({"dampng": 1}, "dampng: no such parameter"),
        (
            {"model": {"layers": [{"top_km": 0, "vp_km_s": 5600}]}},
            "Velocity model: Layers: row 1: Vp: 5600 is above the most allowed, 15",
        ),
        ({"resamples": 3}, "Errors need at least 20 resamples."),
    ],
)
def test_a_refusal_is_in_the_users_terms(values, message):
    with pytest.raises(InputError) as refusal:
        RelocationParameters.checked(values)
    assert str(refusal.value) == message
    assert str(Message.from_json(refusal.value.message.to_json())) == message


def test_parameters_survive_json():
    parameters = RelocationParameters.checked(
        {"model": "sj18-2019", "schedule": "martinez-2023", "event_ids": ["7"]}
    )
    assert parameters.model == MODELS["sj18-2019"]
    assert RelocationParameters.checked(parameters.model_dump(mode="json")) == parameters


def test_compute_knows_nothing_of_the_application():
    script = """
import compute, importlib, pkgutil, sys
for module in pkgutil.walk_packages(compute.__path__, "compute."):
    importlib.import_module(module.name)
print(sorted({"dash", "plotly", "dashapp", "numba"} & set(sys.modules)))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "['numba']"
