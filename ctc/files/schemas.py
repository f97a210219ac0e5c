"""JSON Schemas of the plant and wiring files, made from the models that read them.

They are in draft 7, which TOML editors understand.
"""

from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema

from ctc.files.document import FORMAT
from ctc.files.plant.format import PlantFile
from ctc.files.wiring.board_table import TIMES
from ctc.files.wiring.loading import WiringFile
from hal.models import all_models
from hal.models.model import Setting
from hal.spec import BoardSpec
from interlocking.support.durations import DURATION_SCHEMA

Schema = dict[str, Any]

_TYPES = {bool: "boolean", int: "integer", float: "number", str: "string", list: "array"}
_TEXTS: Schema = {"type": ["string", "array"], "items": {"type": "string"}}


class _ForToml(GenerateJsonSchema):
    """TOML has no null, and its keys are always text."""

    def nullable_schema(self, schema: Any) -> Schema:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: Any) -> Schema:
        inner, default = self.generate_inner(schema["schema"]), schema.get("default")
        return {**inner, "default": default} if default and type(default) in _TYPES else inner

    def dict_schema(self, schema: Any) -> Schema:
        values = self.generate_inner(schema["values_schema"])
        return {"type": "object", "additionalProperties": values}

    def tuple_schema(self, schema: Any) -> Schema:
        array = super().tuple_schema(schema)
        if items := array.pop("prefixItems", None):
            array["items"] = items[0] if items.count(items[0]) == len(items) else items
        return array

    def literal_schema(self, schema: Any) -> Schema:
        return {"enum": list(schema["expected"])}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def _generated(model: type[BaseModel]) -> Schema:
    return model.model_json_schema(ref_template="#/definitions/{model}", schema_generator=_ForToml)


def _file(model: type[BaseModel], title: str) -> Schema:
    schema = _generated(model)
    del schema["title"], schema["description"]
    schema["properties"]["format"] = {"enum": [FORMAT, str(FORMAT)]}
    schema["definitions"] = schema.pop("$defs")
    return {"$schema": "http://json-schema.org/draft-07/schema#", "title": title, **schema}


def plant_schema() -> Schema:
    schema = _file(PlantFile, "Leverman plant file")
    schema["properties"]["include"] = _TEXTS
    definitions = schema["definitions"]
    table = definitions["Intermediate"]
    definitions["Intermediate"] = {"anyOf": [table["properties"]["number"], table]}
    return schema


def wiring_schema() -> Schema:
    schema = _file(WiringFile, "Leverman wiring file")
    schema["properties"]["boards"]["additionalProperties"] = {"$ref": "#/definitions/Board"}
    # To TOML, a point's name without its quotes is a nest of tables.
    points = {"additionalProperties": {"$ref": "#/definitions/Terminals"}}
    schema["properties"]["points"] = {
        "description": "A table of points and their terminals, or the name of a CSV file.",
        "type": ["object", "string"],
        **points,
    }
    schema["definitions"] |= {
        "Board": _board(),
        "Terminals": {**_TEXTS, "type": [*_TEXTS["type"], "object"], **points},
    }
    return schema


def _board() -> Schema:
    board, models = _generated(BoardSpec), all_models()
    board |= {"title": "Board", "description": "What a board is, where it is, and its line."}
    keys = board["properties"]
    for key in keys.values():
        key.pop("default", None)  # each model has its own
    keys |= {"model": {"enum": list(models)}, **dict.fromkeys(TIMES, DURATION_SCHEMA)}
    alike: dict[str, list[str]] = {}
    for name, model in models.items():
        alike.setdefault(repr(model.settings), []).append(name)
    board["allOf"] = [
        {
            "if": {"properties": {"model": {"enum": names}}, "required": ["model"]},
            "then": {
                "properties": {
                    "settings": {
                        "properties": {s.name: _setting(s) for s in models[names[0]].settings},
                        "additionalProperties": False,
                    }
                }
            },
        }
        for names in alike.values()
    ]
    return board


def _setting(setting: Setting) -> Schema:
    schema: Schema = {"type": _TYPES.get(type(setting.default), "object")}
    if setting.name.endswith("_seconds"):
        schema = DURATION_SCHEMA
    elif isinstance(setting.choices, range):
        schema |= {"minimum": setting.choices[0], "maximum": setting.choices[-1]}
    elif setting.choices:
        schema = {"enum": list(setting.choices)}
    return {**schema, "description": setting.summary, "default": setting.default}


SCHEMAS = {"plant": plant_schema, "wiring": wiring_schema}
