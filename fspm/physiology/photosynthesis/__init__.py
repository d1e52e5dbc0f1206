"""Leaf photosynthesis models, chosen by name."""

from typing import Any

from fspm.core.errors import InputError, suggest
from fspm.physiology.photosynthesis.farquhar import Farquhar
from fspm.physiology.photosynthesis.light_response import LightResponse
from fspm.physiology.photosynthesis.model import LeafModel

MODELS: dict[str, type[LeafModel]] = {"light_response": LightResponse, "farquhar": Farquhar}


def choose_model(table: Any) -> LeafModel:
    """The model that a `[photosynthesis]` table names, with that table's parameters."""
    if not isinstance(table, dict):
        raise InputError('expected a table such as { model = "farquhar" }')
    name = str(table.get("model", "farquhar"))
    if name not in MODELS:
        raise InputError(f"'{name}' is not a photosynthesis model; {suggest(name, MODELS)}")
    return MODELS[name].model_validate({**table, "model": name})
