"""The shape of each configuration file, checked against `workflow/schemas/config.schema.yaml`."""

from functools import cache
from typing import Any

from jsonschema import Draft202012Validator, ValidationError, validators

from macrofin.config.locations import packaged_root
from macrofin.config.places import Place, unknown
from macrofin.config.values import wrong_type
from macrofin.config.yaml_files import read_yaml

# JSON Schema counts 1000.0 as an integer; `range` does not.
_Validator = validators.extend(
    Draft202012Validator,
    type_checker=Draft202012Validator.TYPE_CHECKER.redefine(
        "integer", lambda _, value: type(value) is int
    ),
)


def check_schema(value: Any, place: Place, part: str | None = None) -> None:
    """Refuse a value that breaks the schema, or the `part` of it under `$defs`."""
    schema = _schema()
    if part is not None:
        schema = {"$ref": f"#/$defs/{part}", "$defs": schema["$defs"]}
    # A misspelt key also leaves a required one missing; the misspelling is the better message.
    errors = sorted(_Validator(schema).iter_errors(value), key=lambda e: e.validator == "required")
    if errors:
        for key in errors[0].absolute_path:
            place = place / key
        raise place.error(_explain(errors[0]))


@cache
def _schema() -> dict[str, Any]:
    path = packaged_root() / "workflow" / "schemas" / "config.schema.yaml"
    return read_yaml(path, str(path))


def _explain(error: ValidationError) -> str:
    value, rule = error.instance, error.schema
    if "propertyNames" in error.schema_path:
        if "enum" in rule:
            return unknown(value, rule["enum"], "key")
        return f"'{value}': {rule['description']}."
    if error.validator == "additionalProperties":
        valid = rule["properties"]
        return unknown(next(key for key in value if key not in valid), valid, "key")
    if error.validator == "enum":
        return unknown(value, rule["enum"], "value")
    if error.validator == "type":
        return wrong_type(value, rule["type"] if isinstance(rule["type"], str) else rule["type"][0])
    return f"{error.message}."
