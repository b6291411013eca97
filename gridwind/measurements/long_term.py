"""Correcting a short record for a windy or calm period, against a long reference."""

import calendar

import numpy as np
import pandas as pd

from gridwind.climate.sampling import days_by_month, season_weights, thin_months, time_mean, time_step
from gridwind.climate.sectors import sector_index
from gridwind.errors import InputError, warn
from gridwind.measurements.checks import is_speed, require_between, require_choice, require_times, wind_table
from gridwind.measurements.concurrent import common_intervals
from gridwind.measurements.sensors import without_stuck

METHODS = ("variance_ratio", "wind_index")
LONGEST_STEP = pd.Timedelta(hours=3)  # for the variance ratio
_FEWEST_PAIRS = 30
_WEAKEST_CORRELATION = 0.7
_WEEKS = pd.Timedelta(days=27)
_YEAR = pd.Timedelta(days=365.25)


def correct_long_term(
    series: pd.DataFrame, reference: pd.DataFrame, *, method: str | None = None, sectors: int = 12
) -> pd.DataFrame:
    """A site's long-term `speed` [m/s] and `direction` [°], from its short record and a long reference.

    The variance ratio gives the site's wind at each time of the reference. In each of the reference's
    sectors, the line from its speed to the site's keeps the concurrent mean and variance. The direction is
    the site's at a concurrent time of the same sector and a like speed.

    The wind index divides the site's own speeds by the reference's concurrent mean over its long-term mean.
    It leaves the shape and the wind rose as measured, and suits daily or monthly references.

    Each calendar month of the reference counts by its length, however often it was measured. Monthly means
    may be stamped at the start, middle or end of their month. Records of a stuck anemometer are left out.

    Parameters
    ----------
    series
        The site's record, as `read_series` gives it.
    reference
        A long series that overlaps it.
    method
        "variance_ratio" or "wind_index". Default: the first, if the reference has directions and both have
        steps of up to 3 hours.
    sectors
        The number of direction sectors of the variance ratio.

    Returns
    -------
    pandas.DataFrame
        The corrected series. Its attrs have the reference's `period` and `years`, the `wind_index`, the
        `correlation`, the `concurrent_days`, and the site's `measured_mean` and `long_term_mean` [m/s].

    Examples
    --------
    >>> mast = gridwind.read_series("mast.csv", columns={"speed": "Spd100m"})
    >>> facts = gridwind.correct_long_term(mast, gridwind.read_series("airfield.csv")).attrs
    >>> print(f"{facts['measured_mean']:.2f} m/s becomes {facts['long_term_mean']:.2f} m/s")
    7.53 m/s becomes 6.66 m/s
    """
    require_between(sectors, 1, 72, "The number of sectors")
    site, long_term = _wind(series, "The short record"), _wind(reference, "The reference")
    step = max(time_step(site.index), time_step(long_term.index))
    if method is None:
        detailed = step <= LONGEST_STEP and long_term["direction"].notna().any()
        method = "variance_ratio" if detailed else "wind_index"
    require_choice(method, METHODS, "long-term method")
    span = _period(long_term)
    local, long_term = common_intervals(site, long_term)
    fewest = _FEWEST_PAIRS if method == "variance_ratio" else 3
    if len(local) < fewest or local["speed"].std() == 0:
        raise InputError(
            f"The record ({' to '.join(_period(site))}) and reference ({' to '.join(span)}) "
            f"have only {len(local)} usable times in common, and {method} needs {fewest} whose speeds vary. "
            "A time counts if two thirds of its interval are measured. "
            "Give a reference that covers the record."
        )
    concurrent = long_term.loc[local.index]
    if concurrent["speed"].std() == 0:
        raise InputError("The reference's speed never changes during the record. Check its speed column.")
    weights = season_weights(long_term.index)
    if step > _WEEKS:  # Monthly means count alike, as they do among the concurrent ones.
        weights = 1 / np.bincount(long_term.index.month)[long_term.index.month]
        weights /= weights.sum()
    index = concurrent["speed"].mean() / (weights @ long_term["speed"])
    measured_mean = time_mean(site["speed"])

    if method == "wind_index":
        # The index speaks of the concurrent times only, which need not be the whole record.
        long_term_mean = local["speed"].mean() / index
        result = site.assign(speed=site["speed"] * long_term_mean / measured_mean)
    else:
        if step > LONGEST_STEP:
            warn("Means over more than three hours hide part of the wind's energy. Use the wind index.")
        result = _variance_ratio(local, concurrent, long_term, sectors)
        long_term_mean = weights @ result["speed"]

    result.attrs = series.attrs | {
        "method": method,
        "period": _period(long_term),
        "years": len(long_term) * step / _YEAR,
        "concurrent_days": len(local) * step / pd.Timedelta(days=1),
        "correlation": float(local["speed"].corr(concurrent["speed"])),
        "wind_index": float(index),
        "measured_mean": measured_mean,
        "long_term_mean": float(long_term_mean),
    }
    _warn_of_doubts(result.attrs, thin_months(days_by_month(long_term.index)))
    return result


def _wind(record: pd.DataFrame, what: str) -> pd.DataFrame:
    """The valid speeds, with their directions where known, at sorted unique times."""
    record = wind_table(record, what)
    wind = record.reindex(columns=["speed", "direction"]).set_axis(require_times(record, what).as_unit("ns"))
    wind = wind[is_speed(wind["speed"]) & ~wind.index.duplicated()].sort_index().rename_axis("time")
    if wind["speed"].nunique() > 1:
        wind = wind[without_stuck(wind["speed"], what).notna()]
    if len(wind) < 2:
        raise InputError(f"{what} has no valid speeds. Check its `speed` column and its period.")
    return wind


def _period(wind: pd.DataFrame) -> list[str]:
    return [f"{wind.index[0]:%Y-%m-%d}", f"{wind.index[-1]:%Y-%m-%d}"]


def _variance_ratio(
    local: pd.DataFrame, concurrent: pd.DataFrame, long_term: pd.DataFrame, sectors: int
) -> pd.DataFrame:
    def sector_of(wind: pd.DataFrame) -> np.ndarray:
        """Records without a direction form a sector of their own."""
        return np.where(
            wind["direction"].isna(), -1, sector_index(wind["direction"].fillna(0).to_numpy(), sectors)
        )

    measured_in, wanted_in = sector_of(concurrent), sector_of(long_term)
    speed, direction = np.full((2, len(long_term)), np.nan)
    for sector in np.unique(wanted_in):
        wanted, pairs = wanted_in == sector, measured_in == sector
        enough = pairs.sum() >= _FEWEST_PAIRS and concurrent["speed"][pairs].std() > 0
        x, y = (wind["speed"][pairs] if enough else wind["speed"] for wind in (concurrent, local))
        speed[wanted] = y.mean() + y.std() / x.std() * (long_term["speed"][wanted] - x.mean())

        pairs = pairs & local["direction"].notna().to_numpy()
        if pairs.sum() >= _FEWEST_PAIRS or (sector < 0 and pairs.any()):
            by_speed = local["direction"][pairs].to_numpy()[np.argsort(concurrent["speed"][pairs].to_numpy())]
            rank = long_term["speed"][wanted].rank(method="first").to_numpy() - 0.5
            direction[wanted] = by_speed[(rank / wanted.sum() * len(by_speed)).astype(int)]
        else:
            direction[wanted] = (long_term["direction"][wanted] + _mean_veer(local, concurrent)) % 360
    return pd.DataFrame({"speed": np.maximum(speed, 0.0), "direction": direction}, long_term.index)


def _mean_veer(local: pd.DataFrame, concurrent: pd.DataFrame) -> float:
    """The angle [°] from the reference's direction to the site's; 0 if the site has no vane."""
    angle = np.radians(local["direction"] - concurrent["direction"])
    return np.degrees(np.arctan2(np.sin(angle).sum(), np.cos(angle).sum()))


def _warn_of_doubts(facts: dict, thin: list[int]) -> None:
    if facts["correlation"] < _WEAKEST_CORRELATION:
        warn(
            f"The record and its reference correlate weakly (r = {facts['correlation']:.2f}). "
            "Check their time zones, or choose a nearer reference."
        )
    if facts["concurrent_days"] < 150:
        warn(
            f"The record and its reference have only {facts['concurrent_days']:.0f} days in common, "
            "so the correction carries that season's bias."
        )
    if thin:
        months = ", ".join(calendar.month_abbr[month] for month in thin)
        warn(f"The reference has little or nothing of {months}, so its mean is that of the other months.")
    if facts["years"] < 5:
        warn(f"The reference holds only {facts['years']:.1f} years. Ten or more make a long-term mean.")
