"""Mixed frequencies: an observable that the data show only as a sum or a mean over periods.

The series is sum_j w_j * observable(t - j), with the weights of `data.frequencies.weights`. Writing
that into the model leaves the filter as it is: it skips the periods in which the series is missing.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from macrofin.config.places import unknown
from macrofin.core.errors import ConfigError
from macrofin.expressions.terms import Term
from macrofin.models.affine_model import AffineModel

#: By observable, the weights on its values at t, t-1 and so on.
Aggregation = Mapping[str, Sequence[float]]


def aggregated(model: AffineModel, aggregation: Aggregation) -> AffineModel:
    """`model` as it is observed. A measurement error is that of the whole sum or mean."""
    if not aggregation:
        return model
    observables, trends = dict(model.observables), dict(model.trends)
    for name, weights in aggregation.items():
        if name not in observables:
            raise ConfigError(f"aggregate: {unknown(name, observables, 'observable')}")
        term, slope = observables[name], trends.get(name, 0.0)
        # Of the trend slope * (t - lag), the part without t joins the term.
        parts = (weight * (term(-lag) - slope * lag) for lag, weight in enumerate(weights))
        observables[name] = sum(parts, Term())
        if name in trends:
            trends[name] = slope * sum(weights)
    return replace(model, observables=observables, trends=trends)
