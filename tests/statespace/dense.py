"""The slow, obvious twin of the filters: a system written out as one Gaussian vector."""

import numpy as np
from scipy.linalg import block_diag
from scipy.stats import norm


def joint_moments(system):
    """Mean and covariance of [y_0, s_0, y_1, s_1, ...]."""
    periods, m = system.variances.shape
    n = len(system.initial_mean)
    state_mean, state_map = system.initial_mean, np.eye(n, n + periods * m)
    means, maps = [], []
    for t in range(periods):
        loadings = system.loadings[system.regimes[t]]
        means.append(system.intercepts[t] + loadings[:, :n] @ state_mean)
        maps.append(loadings @ np.vstack([state_map, np.eye(m, n + periods * m, n + t * m)]))
        state_mean, state_map = means[-1][-n:], maps[-1][-n:]
    stacked = np.vstack(maps)
    sources = block_diag(system.initial_covariance, np.diag(system.variances.ravel()))
    return np.concatenate(means), stacked @ sources @ stacked.T


def _padded(system, observations):
    n = len(system.initial_mean)
    values = np.hstack([observations, np.full((len(observations), n), np.nan)]).ravel()
    return values, ~np.isnan(values)


def log_density(system, observations):
    mean, covariance = joint_moments(system)
    values, seen = _padded(system, observations)
    root = np.linalg.cholesky(covariance[np.ix_(seen, seen)])
    scores = np.linalg.solve(root, (values - mean)[seen])
    return norm.logpdf(scores).sum() - np.log(np.diag(root)).sum()


def state_moments(system, observations):
    """Means and variances of the states given the observations, each (T, n)."""
    mean, covariance = joint_moments(system)
    values, seen = _padded(system, observations)
    gain = np.linalg.solve(covariance[np.ix_(seen, seen)], covariance[seen]).T
    moments = mean + gain @ (values - mean)[seen], np.diag(covariance - gain @ covariance[seen])
    return [m.reshape(len(observations), -1)[:, observations.shape[1] :] for m in moments]
