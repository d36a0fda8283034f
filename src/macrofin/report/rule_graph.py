"""Which rules feed which. The Snakefile imports this module, so it imports nothing heavy.

Snakemake's own DAG will not do: on a cluster it is cut down to the job at hand.
"""

from collections.abc import Iterable
from typing import Any


def rule_edges(rules: Iterable[Any], targets: Iterable[str]) -> list[list[str]]:
    """Sorted pairs [earlier rule, later rule], among the rules that `targets` need."""
    candidates = list(rules)
    edges, seen = set(), set()
    pending: list[tuple[str, str | None]] = [(str(target), None) for target in targets]
    while pending:
        path, consumer = pending.pop()
        # Rules compare by their `ruleorder`.
        rule = max((rule for rule in candidates if rule.is_producer(path)), default=None)
        if rule is None:
            continue
        if consumer not in (None, rule.name):
            edges.add((rule.name, consumer))
        wildcards = rule.get_wildcards(path)
        if (job := (rule.name, *sorted(wildcards.items()))) not in seen:
            seen.add(job)
            pending += [(str(needed), rule.name) for needed in rule.expand_input(wildcards)[0]]
    return [list(edge) for edge in sorted(edges)]
