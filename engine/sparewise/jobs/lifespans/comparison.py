"""The Life fits sheet: the Weibull beside the lognormal and the exponential."""

import numpy as np
from scipy import special

from sparewise.arrays import Floats
from sparewise.files.tables import ResultTable, Row
from sparewise.jobs.lifespans.fits import Fits
from sparewise.lifespan.lives import Lives
from sparewise.lifespan.other_fits import fit_exponential, fit_lognormal
from sparewise.lifespan.weibull import WeibullFit, age_at, bounds, mttf
from sparewise.sheets.results.life import LIFE_FITS

Figures = dict[str, Floats]


@np.errstate(over="ignore", invalid="ignore")
def compare_fits(fits: Fits) -> ResultTable:
    lives, probability = fits.data.lives, fits.data.settings.replace_at_probability
    curves = {
        "Weibull": _weibull(fits.weibull, probability),
        "Lognormal": _lognormal(lives, probability),
        "Exponential": _exponential(lives, probability),
    }
    least = np.fmin.reduce([figures["AIC"] for figures in curves.values()])
    rows: list[Row] = []
    for at in np.flatnonzero(fits.trusted).tolist():
        for name, figures in curves.items():
            if not np.isnan(aic := figures["AIC"][at]):
                row = {"Item": fits.names[at], "Distribution": name, "Best": "yes" if aic == least[at] else None}
                rows.append(row | {heading: values[at] for heading, values in figures.items()})
    return ResultTable.of_rows(LIFE_FITS, rows)


def _weibull(fit: WeibullFit, probability: float) -> Figures:
    return {
        **_quality(fit.log_likelihood, parameters=2),
        **_location(np.log(fit.scale), fit.log_scale_variance),
        **_mean(mttf(fit.shape, fit.scale), *fit.mttf_bounds()),
        "Shape": fit.shape,
        "Shape SE": fit.shape_error,
        "Sigma": 1 / fit.shape,
        "Sigma SE": fit.shape_error / fit.shape**2,
        "Replace at": age_at(fit.shape, fit.scale, probability),
    }


def _lognormal(lives: Lives, probability: float) -> Figures:
    fit = fit_lognormal(lives)
    mean = np.exp(fit.log_mttf)
    return {
        **_quality(fit.log_likelihood, parameters=2),
        **_location(fit.mu, fit.mu_variance),
        **_mean(mean, *bounds(mean, fit.log_mttf_variance)),
        "Sigma": fit.sigma,
        "Sigma SE": fit.sigma * np.sqrt(fit.log_sigma_variance),
        "Replace at": np.exp(fit.mu + fit.sigma * special.ndtri(probability)),
    }


def _exponential(lives: Lives, probability: float) -> Figures:
    fit, one = fit_exponential(lives), np.ones(lives.items)
    return {
        **_quality(fit.log_likelihood, parameters=1),
        **_location(np.log(fit.mttf), fit.log_mttf_variance),
        **_mean(fit.mttf, *bounds(fit.mttf, fit.log_mttf_variance)),
        "Shape": one,
        "Sigma": one,
        "Replace at": age_at(one, fit.mttf, probability),
    }


def _quality(log_likelihood: Floats, parameters: int) -> Figures:
    return {"Log-likelihood": log_likelihood, "AIC": 2 * (parameters - log_likelihood)}


def _location(mu: Floats, variance: Floats) -> Figures:
    error = np.sqrt(variance)
    return {"Mu": mu, "Mu SE": error, "Scale": np.exp(mu), "Scale SE": np.exp(mu) * error}


def _mean(mean: Floats, low: Floats, high: Floats) -> Figures:
    return {"MTTF": mean, "MTTF low": low, "MTTF high": high}
