"""Confidence bounds on a constant failure rate, from r failures in a total working time T.

They are χ²(α/2; 2r)/2T and χ²(1 − α/2; 2r)/2T if every observation ended in a failure. Otherwise the upper
one takes 2r + 2 degrees of freedom, which errs on the safe side and also serves for r = 0.
"""

from scipy.special import gammainccinv, gammaincinv


def rate_bounds(failures: float, exposure: float, confidence: float, censored: bool) -> tuple[float, float]:
    tail = (1 - confidence) / 2
    lower = gammaincinv(failures, tail) if failures else 0
    return float(lower) / exposure, float(gammainccinv(failures + censored, tail)) / exposure
