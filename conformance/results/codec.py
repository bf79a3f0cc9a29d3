"""Results to and from plain JSON types, for worker pipes, pytest-xdist and results.json."""

from itertools import pairwise

from conformance.errors import GlpointError
from conformance.judge.verdict import Outcome, Verdict
from conformance.results import fields
from conformance.results.evidence_codec import evidence_from_json, evidence_to_json
from conformance.results.fields import Json, plain_text
from conformance.results.model import ApiInfo, CaseResult, DriverInfo, RuleInfo, Run, Status

SCHEMA = 1


def verdict_to_json(verdict: Verdict) -> Json:
    data: Json = {"outcome": str(verdict.outcome), "points": int(verdict.points)}
    if verdict.failed_points:
        data["failed_points"] = int(verdict.failed_points)
    if verdict.diagnosis:
        data["diagnosis"] = plain_text(verdict.diagnosis)
    if verdict.evidence is not None:
        data["evidence"] = evidence_to_json(verdict.evidence)
    if verdict.after:
        data["after"] = list(verdict.after)
    return data


def verdict_from_json(data: Json) -> Verdict:
    fields.typed(data, dict)
    return Verdict(
        outcome=Outcome(fields.text(data["outcome"])),
        diagnosis=fields.text(data.get("diagnosis", "")),
        points=fields.count(data["points"]),
        failed_points=fields.count(data.get("failed_points", 0)),
        evidence=evidence_from_json(data["evidence"]) if "evidence" in data else None,
        after=fields.texts(data.get("after", [])),
    )


def case_to_json(case: CaseResult) -> Json:
    return {
        "name": plain_text(case.name),
        "rule": plain_text(case.rule),
        "status": str(case.status),
        "seconds": round(float(case.seconds), 6),
        "verdict": verdict_to_json(case.verdict),
    }


def case_from_json(data: Json) -> CaseResult:
    fields.typed(data, dict)
    return CaseResult(
        name=fields.text(data["name"]),
        rule=fields.text(data["rule"]),
        status=Status(fields.text(data["status"])),
        verdict=verdict_from_json(data["verdict"]),
        seconds=fields.duration(data["seconds"]),
    )


def driver_to_json(driver: DriverInfo) -> Json:
    return {
        "context": plain_text(driver.context),
        "arguments": list(map(plain_text, driver.arguments)),
        "apis": {str(name): _api_to_json(api) for name, api in driver.apis.items()},
        "unavailable": {str(name): plain_text(why) for name, why in driver.unavailable.items()},
        "variables": {name: plain_text(value) for name, value in driver.variables.items()},
        "fallback": plain_text(driver.fallback),
    }


def driver_from_json(data: Json) -> DriverInfo:
    fields.typed(data, dict)
    apis, unavailable = fields.typed(data["apis"], dict), fields.typed(data["unavailable"], dict)
    return DriverInfo(
        context=fields.text(data["context"]),
        apis={name: _api_from_json(api) for name, api in apis.items()},
        unavailable={name: fields.text(why) for name, why in unavailable.items()},
        arguments=fields.texts(data["arguments"]),
        variables={
            k: fields.text(v) for k, v in fields.typed(data.get("variables", {}), dict).items()
        },
        fallback=fields.text(data.get("fallback", "")),
    )


def run_to_json(run: Run) -> Json:
    return {
        "schema": SCHEMA,
        "version": run.version,
        "started": run.started,
        "seconds": round(float(run.seconds), 6),
        "level": str(run.level),
        "strict": run.strict,
        "baseline": run.baseline and plain_text(run.baseline),
        "shard": run.shard and list(run.shard),
        "selection": list(map(plain_text, run.selection)),
        "required_apis": list(run.required_apis),
        "notes": list(map(plain_text, run.notes)),
        "totals": {
            "points": int(run.points),
            "cases": len(run.cases),
            "statuses": {str(status): cases for status, cases in run.counts.items()},
        },
        "driver": driver_to_json(run.driver),
        "rules": {
            rule.id: {"statement": rule.statement, "source": rule.source, "required": rule.required}
            for rule in run.rules.values()
        },
        "cases": [case_to_json(case) for case in run.cases],
    }


def run_from_json(data: Json) -> Run:
    """Raise GlpointError for anything but whole results of a schema that this release knows."""
    schema = data.get("schema") if isinstance(data, dict) else None
    if type(schema) is not int or schema < 1:
        raise GlpointError("not glpoint results: there is no schema number")
    if schema > SCHEMA:
        raise GlpointError(f"schema {schema} is newer than {SCHEMA}; upgrade glpoint to read it")
    try:
        return _run_from_json(data)
    except KeyError as error:
        raise GlpointError(f"malformed results: the field {error} is missing") from None
    except (TypeError, ValueError, OverflowError) as error:
        raise GlpointError(f"malformed results: {str(error)[:200]}") from None


def _run_from_json(data: Json) -> Run:
    rules = fields.typed(data["rules"], dict)
    return Run(
        driver=driver_from_json(data["driver"]),
        rules={name: _rule_from_json(name, rule) for name, rule in rules.items()},
        cases=_cases_from_json(data),
        level=fields.text(data["level"]),
        version=fields.text(data["version"]),
        started=fields.text(data["started"]),
        seconds=fields.duration(data["seconds"]),
        strict=fields.typed(data["strict"], bool),
        baseline=None if data["baseline"] is None else fields.text(data["baseline"]),
        shard=None if data["shard"] is None else _shard_from_json(data["shard"]),
        notes=fields.texts(data["notes"]),
        selection=fields.texts(data["selection"]),
        required_apis=fields.texts(data.get("required_apis", [])),
    )


def _cases_from_json(data: Json) -> tuple[CaseResult, ...]:
    cases = sorted(map(case_from_json, fields.typed(data["cases"], list)), key=lambda c: c.name)
    total = fields.count(fields.typed(data["totals"], dict)["cases"])
    if total != len(cases):
        raise ValueError(f"{len(cases)} cases are listed but the totals say {total}")
    for first, second in pairwise(cases):
        if first.name == second.name:
            raise ValueError(f"the case {first.name!r} is listed twice")
    return tuple(cases)


def _shard_from_json(data: object) -> tuple[int, int]:
    index, shards = map(fields.count, fields.typed(data, list))
    if not 1 <= index <= shards:
        raise ValueError(f"there is no shard {index}/{shards}")
    return index, shards


def _rule_from_json(name: str, data: Json) -> RuleInfo:
    fields.typed(data, dict)
    statement, source = fields.text(data["statement"]), fields.text(data["source"])
    return RuleInfo(name, statement, source, fields.typed(data["required"], bool))


def _api_to_json(api: ApiInfo) -> Json:
    return {
        "vendor": plain_text(api.vendor),
        "renderer": plain_text(api.renderer),
        "version": plain_text(api.version),
        "limits": {name: fields.plain_numbers(values) for name, values in api.limits.items()},
    }


def _api_from_json(data: Json) -> ApiInfo:
    limits = fields.typed(fields.typed(data, dict)["limits"], dict)
    return ApiInfo(
        vendor=fields.text(data["vendor"]),
        renderer=fields.text(data["renderer"]),
        version=fields.text(data["version"]),
        limits={name: tuple(fields.numbers(values)) for name, values in limits.items()},
    )
