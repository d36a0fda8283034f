"""The conditional draws of `priced_variance`, and their order."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg import lapack

from macrofin.core.arrays import Floats
from macrofin.inference.volatility.log_variance import update_log_variance
from macrofin.statespace.banded import draw_banded, observe_moving_average
from macrofin.studies.slow_consumption.sampler import priced_paths
from macrofin.studies.slow_consumption.sampler.moves import loading_tilt
from macrofin.studies.slow_consumption.sampler.priced_state import Observed, Unknowns
from macrofin.studies.slow_consumption.sampler.priors import PricePriors
from macrofin.studies.slow_consumption.sampler.state import InverseGamma, Priors

#: The log variances and the prices mix more slowly than all else, and their steps are cheap.
_PRICE_ROUNDS, _PATH_ROUNDS, _MIXTURE_REPEATS, _METROPOLIS_STEPS = 2, 3, 8, 4


class Quadratic(NamedTuple):
    """The log density linear @ x - x @ precision @ x / 2, up to a constant."""

    precision: Floats
    linear: Floats

    def draw(self, rng: np.random.Generator) -> Floats:
        root, mean, _ = lapack.dposv(self.precision, self.linear)
        return mean + lapack.dtrtrs(root, rng.standard_normal(len(mean)))[0]


class Sweep(NamedTuple):
    """A sampler of one posterior. Each method changes the unknowns `u` in place."""

    data: Observed
    priors: Priors
    price_priors: PricePriors
    consumption_volatility: bool
    rng: np.random.Generator

    def __call__(self, u: Unknowns) -> Quadratic:
        """One sweep. Gives the likelihood of the prices given all else, for the Bayes factor."""
        squares = self.draw_other_returns(u)
        self.draw_portfolio_equation(u)
        self.draw_growth_equation(u)
        self.draw_factor(u)
        self.stretch_portfolio_errors(u)
        for _ in range(_PRICE_ROUNDS):
            squares = self.draw_variances(u, squares)
            likelihood = self.draw_prices(u)
        return likelihood

    def draw_other_returns(self, u: Unknowns) -> Floats:
        """Draw the exposures, update s with Sigma integrated out, and draw Sigma given s.

        Gives each quarter's w' Sigma^-1 w.
        """
        (_, portfolio, others, seen), rng = self.data, self.rng
        design, weights = np.column_stack([seen, portfolio]), 1 / u.variances()[1, u.lags :]
        # Turned so that they are orthogonal, the two regressors can be drawn one by one.
        lengths, turn = np.linalg.eigh(design.T * weights @ design)
        linear = (design @ turn).T * weights @ others @ u.residual_precision
        prior = np.eye(others.shape[1]) / self.priors.coefficient_variance
        u.exposures = turn @ [
            Quadratic(lengths[k] * u.residual_precision + prior, linear[k]).draw(rng)
            for k in range(2)
        ]

        errors = others - design @ u.exposures
        squares, axes = np.linalg.eigh(errors.T * weights @ errors)
        size, (shape, scale) = len(squares), self.price_priors.covariance_scale
        before = size + self.price_priors.covariance_degrees
        after = before + seen.sum()

        def density(s: float) -> float:
            return (
                (shape + size * before / 2) * math.log(s)
                - s / scale
                - after / 2 * np.log(s + squares).sum()
            )

        u.covariance_scale = self._walk(density, u.covariance_scale, 1.5 / math.sqrt(before))
        bartlett = np.tril(rng.standard_normal((size, size)))
        np.fill_diagonal(bartlett, np.sqrt(rng.chisquare(after - np.arange(size))))
        root = axes / np.sqrt(u.covariance_scale + squares) @ bartlett
        u.residual_precision = root @ root.T
        return np.square(errors @ root).sum(axis=1)

    def draw_portfolio_equation(self, u: Unknowns) -> None:
        """Its coefficients and its variance, and then the loadings' prior variance."""
        (_, portfolio, _, seen), rng = self.data, self.rng
        design = np.array([seen, seen * u.factor_return()[u.lags :]])
        prior = np.diag([1 / self.priors.coefficient_variance, 1 / u.loading_variance])
        weighted = design / u.portfolio_variance
        drawn = Quadratic(weighted @ design.T + prior, weighted @ portfolio).draw(rng)
        u.portfolio_mean, u.portfolio_loading = drawn
        errors = portfolio - drawn @ design
        u.portfolio_variance = self._variance(self.price_priors.portfolio_variance, errors[seen])
        if self.priors.loading_variance.shape > 0:
            u.loading_variance = self._variance(self.priors.loading_variance, _loadings(u))

    def draw_growth_equation(self, u: Unknowns) -> None:
        lagged = sliding_window_view(u.factor, u.lags + 1)[:, ::-1]
        design = np.column_stack([np.ones(len(lagged)), lagged])
        weighted = design.T * self._growth_weights(u)
        prior = 1 / np.array(
            [self.priors.coefficient_variance, *[u.loading_variance] * (u.lags + 1)]
        )
        drawn = Quadratic(weighted @ design + np.diag(prior), weighted @ self.data.growth).draw(
            self.rng
        )
        u.growth_mean, u.growth_loadings = drawn[0], drawn[1:]

        errors, seen, path = self._growth_errors(u), self.data.seen, u.growth_log_variance
        if self.consumption_volatility:
            errors[~seen] = self.rng.normal(0, np.exp(path[~seen] / 2))
            prior_of_path = self.priors.volatility
            for _ in range(_MIXTURE_REPEATS):
                update_log_variance(errors, path, u.growth_dynamics, prior_of_path, False, self.rng)
        else:
            path[:] = u.growth_dynamics[0] = math.log(
                self._variance(self.priors.error_variance, errors[seen])
            )

    def draw_factor(self, u: Unknowns) -> None:
        """The change in f's whole path, from its banded precision."""
        mean, precision = u.factor_prior()
        band, change = np.zeros((u.lags + 1, len(mean))), precision * (mean - u.factor)
        gain = u.portfolio_loading / u.portfolio_variance
        band[0] = precision
        band[0, u.lags :] += gain * u.portfolio_loading * self.data.seen
        change[u.lags :] += gain * self._portfolio_errors(u)
        growth = self._growth_errors(u), self._growth_weights(u)
        observe_moving_average(band, change, u.growth_loadings, *growth)
        draw_banded(band, change, self.rng.standard_normal(len(mean)))
        u.factor = u.factor + change

    def stretch_portfolio_errors(self, u: Unknowns) -> None:
        """Scale tau and the portfolio's errors together. Given f alone, tau could hardly move."""
        errors = np.append(np.zeros(u.lags), self._portfolio_errors(u)) / u.portfolio_loading
        along = self._along(u, errors[:, None], _moving_average(u, errors[:, None]))
        precision, linear = (x.item() for x in along)
        shape, scale = self.price_priors.portfolio_variance

        def density(stretch: float) -> float:
            prior = -2 * shape * math.log(stretch) - scale / (u.portfolio_variance * stretch**2)
            return prior + (1 - stretch) * (linear - precision * (1 - stretch) / 2)

        stretch = self._walk(density, 1.0, 0.7)
        u.factor = u.factor + (1 - stretch) * errors
        u.portfolio_variance *= stretch**2

    def draw_variances(self, u: Unknowns, squares: Floats) -> Floats:
        """Update h_f and h_r, their parameters, and the scales of f and Sigma that go with them.

        Gives `squares` under the new Sigma.
        """
        volatility, loadings, (_, size) = self.priors.volatility, _loadings(u), u.exposures.shape
        shape, scale = self.price_priors.covariance_scale
        given = priced_paths.Given(
            factor_return=u.factor_return(),
            prices=u.prices,
            squares=np.append(np.zeros(u.lags), squares),
            assets=np.append(np.zeros(u.lags), size * self.data.seen),
            growth=self.data.growth - u.growth_mean,
            growth_precision=self._growth_weights(u),
            growth_loadings=u.growth_loadings,
            persistence_prior=(volatility.persistence_a, volatility.persistence_b),
            spread_prior=self.price_priors.log_variance_sd,
            leverage_prior=self.price_priors.leverage,
            factor_tilt=loading_tilt(
                self.priors.loading_variance, u.loading_variance, len(loadings), loadings @ loadings
            ),
            covariance_tilt=(shape, u.covariance_scale / scale, 0.0),
        )
        point = np.array([*u.persistence, *u.spreads, u.leverage, 0, 0])
        priced_paths.update_paths(point, u.log_variances, given, _PATH_ROUNDS, self.rng)
        u.persistence, u.spreads, (u.leverage,), scales = np.split(point, [2, 4, 5])
        larger, wider = np.exp(scales)
        u.factor = larger * given.factor_return - u.premium()
        u.portfolio_loading /= larger
        u.growth_loadings = u.growth_loadings / larger
        if self.priors.loading_variance.shape > 0:
            u.loading_variance /= larger**2
        u.residual_precision, u.covariance_scale = (
            u.residual_precision / wider,
            u.covariance_scale * wider,
        )
        return squares / wider

    def draw_prices(self, u: Unknowns) -> Quadratic:
        """Draw the prices and the two intercepts, while f moves to keep the portfolio's fit.

        Gives the prices' likelihood with the intercepts integrated out.
        """
        predictors, sds = u.predictors(), np.array(self.price_priors.price_sds)
        ones, seen = np.ones(len(predictors)), self.data.seen
        directions = np.column_stack([-predictors, -ones / u.portfolio_loading, 0 * ones])
        spill = _moving_average(u, directions)
        spill[:, -1] = seen
        old = np.array([*u.prices, u.portfolio_mean, u.growth_mean])
        precision, linear = self._along(u, directions, spill)
        linear += precision @ old
        precision[2:, 2:] += np.eye(2) / self.priors.coefficient_variance

        gain = np.linalg.solve(precision[2:, 2:], precision[2:, :2]).T
        likelihood = Quadratic(
            precision[:2, :2] - gain @ precision[2:, :2], linear[:2] - gain @ linear[2:]
        )
        standardised = Quadratic(
            np.eye(2) + likelihood.precision * np.outer(sds, sds), sds * likelihood.linear
        )
        u.prices = sds * standardised.draw(self.rng)
        means = Quadratic(precision[2:, 2:], linear[2:] - precision[2:, :2] @ u.prices).draw(
            self.rng
        )
        u.factor = u.factor + directions @ (np.append(u.prices, means) - old)
        u.portfolio_mean, u.growth_mean = means
        return likelihood

    def _along(self, u: Unknowns, directions: Floats, spill: Floats) -> Quadratic:
        """The density of x, if f rises by `directions` @ x and mean growth by `spill` @ x."""
        mean, precision = u.factor_prior()
        own, through_growth = directions.T * precision, spill.T * self._growth_weights(u)
        linear = own @ (mean - u.factor) + through_growth @ self._growth_errors(u)
        return Quadratic(own @ directions + through_growth @ spill, linear)

    def _walk(self, log_density: Callable[[float], float], value: float, step: float) -> float:
        """Metropolis steps for a positive `value`, whose logarithm has this density."""
        current = log_density(value)
        for _ in range(_METROPOLIS_STEPS):
            proposal = value * math.exp(step * self.rng.standard_normal())
            if (new := log_density(proposal)) - current > -self.rng.standard_exponential():
                value, current = proposal, new
        return value

    def _variance(self, prior: InverseGamma, values: Floats) -> float:
        """A draw of the variance of normal `values`."""
        gamma = self.rng.standard_gamma(prior.shape + len(values) / 2)
        return float(prior.scale + values @ values / 2) / gamma

    def _portfolio_errors(self, u: Unknowns) -> Floats:
        return (self.data.portfolio - u.mean_portfolio()) * self.data.seen

    def _growth_errors(self, u: Unknowns) -> Floats:
        return self.data.growth - u.growth_mean - u.slow_growth()

    def _growth_weights(self, u: Unknowns) -> Floats:
        return np.exp(-u.growth_log_variance) * self.data.seen


def _loadings(u: Unknowns) -> Floats:
    return np.append(u.portfolio_loading, u.growth_loadings)


def _moving_average(u: Unknowns, paths: Floats) -> Floats:
    """What each column of `paths` would add to growth, were it added to f."""
    return np.array([np.convolve(path, u.growth_loadings, "valid") for path in paths.T]).T
