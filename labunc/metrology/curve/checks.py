"""Whether the curve describes its standards."""

import numpy as np
from scipy import special

from labunc.metrology.arrays import Array
from labunc.metrology.curve.fit import Fit
from labunc.metrology.curve.result import Homoscedasticity, Test
from labunc.metrology.curve.study import CurveStudy


def _levels(study: CurveStudy, fit: Fit) -> tuple[float, Array, Array]:
    """The weighted sum of squares of the levels' mean residuals; and each level's pure error, with its degrees of
    freedom.
    """
    _, level_of = np.unique(fit.x, return_inverse=True)
    totals = np.bincount(level_of, fit.weights)
    means = np.bincount(level_of, fit.weights * fit.residuals) / totals
    # A point that is a mean brings the scatter of its own readings.
    own_dof = np.array([(point.n or 1) - 1 if point.s is not None else 0 for point in study.points])
    own = own_dof * np.array([point.s or 0.0 for point in study.points]) ** 2 * fit.weights / fit.n
    pure = np.bincount(level_of, fit.weights * (fit.residuals - means[level_of]) ** 2 + own)
    pure[pure <= 1e-24 * np.sum(fit.weights * fit.y**2)] = 0
    return float(np.sum(totals * means**2)), pure.astype(float), np.bincount(level_of, own_dof + 1.0).astype(float) - 1


def lack_of_fit(study: CurveStudy, fit: Fit) -> Test | None:
    misfit, pure, dof = _levels(study, fit)
    misfit_dof = len(pure) - len(fit.powers)
    if misfit_dof < 1 or not pure.any():
        return None
    ratio = misfit / misfit_dof / (pure.sum() / dof.sum())
    return Test(F=ratio, p=float(special.fdtrc(misfit_dof, dof.sum(), ratio)))


def equal_variance(study: CurveStudy, fit: Fit) -> Homoscedasticity | None:
    """Bartlett's test, on the weighted scatter of the replicated levels."""
    _, pure, dof = _levels(study, fit)
    pure, dof = pure[pure > 0], dof[pure > 0]
    if len(dof) < 2 or (fit.weights_name == "stated" and study.points[0].s is not None):
        return None
    statistic = dof.sum() * np.log(pure.sum() / dof.sum()) - np.sum(dof * np.log(pure / dof))
    statistic = max(statistic / (1 + (np.sum(1 / dof) - 1 / dof.sum()) / (3 * (len(dof) - 1))), 0)
    return Homoscedasticity(chi2=statistic, p=float(special.chdtrc(len(dof) - 1, statistic)))


def explained(study: CurveStudy, fit: Fit) -> tuple[float | None, float | None]:
    """r² and the regression's F. Through the origin, both are about 0 and not about the mean."""
    origin = np.average(fit.y, weights=fit.weights) if study.intercept else 0.0
    total, left = np.sum(fit.weights * (fit.y - origin) ** 2), np.sum(fit.weights * fit.residuals**2)
    return (1 - left / total if total else None), (
        (total - left) / study.degree / fit.s**2 if left and fit.dof else None
    )
