"""Does the site or the make change a life? A screen of every group, then a regression."""

import numpy as np
import pandas as pd
from scipy.special import chdtrc, ndtri

from wearline.transforms.life.diagnostics.residuals import two_sided_p
from wearline.transforms.life.lifetimes.life_table import LifeTable
from wearline.transforms.life.weibull.engines import library_call
from wearline.transforms.numerics.arrays import Texts

FACTORS = ("site", "make")
LEAST_FAILURES = 10
LEAST_LEVEL_FAILURES = 2
MOST_LEVELS = 8
COLUMNS = [
    "level",
    "reference_level",
    "failures",
    "life_ratio",
    "life_ratio_lower",
    "life_ratio_upper",
    "p_value",
]


def screen_factors(units: pd.DataFrame) -> pd.DataFrame:
    """Set each level's failures against those that its group's Weibull expects of it.

    `units` has group_id, the factors, fitted_failures and fitted_expected. The result has group_id,
    factor, dispersion and p_value, smallest first. The dispersion is how much more assets of one
    level scatter than chance allows: without it, two bad assets would condemn a site.
    """
    units = units[units.fitted_expected > 0].rename(
        columns={"fitted_failures": "seen", "fitted_expected": "due"}
    )
    units = units.assign(
        seen2=units.seen**2, both=units.seen * units.due, due2=units.due**2, assets=1
    )
    screens = []
    for factor in FACTORS:
        sums = ["seen", "due", "seen2", "both", "due2", "assets"]
        levels = units.groupby(["group_id", factor], observed=True)[sums].sum()
        ratio = levels.seen / levels.due
        levels = levels.assign(
            levels=1,
            comparable=levels.seen >= LEAST_LEVEL_FAILURES,
            squares=levels.seen * ratio,
            scatter=levels.seen2 - 2 * ratio * levels.both + ratio**2 * levels.due2,
        )
        groups = levels.groupby("group_id").sum()
        groups = groups[(groups.comparable > 1) & (groups.seen >= LEAST_FAILURES)]
        spare = (groups.assets - groups.levels) / groups.assets
        dispersion = np.fmax(groups.scatter / groups.seen / spare.where(spare > 0), 1.0)
        chi_square = (groups.squares * groups.due / groups.seen - groups.seen).clip(lower=0)
        p_value = chdtrc(groups.levels - 1, chi_square / dispersion)
        screens.append(
            pd.DataFrame({"factor": factor, "dispersion": dispersion, "p_value": p_value})
        )
    return pd.concat(screens).reset_index().sort_values(["p_value", "group_id", "factor"])


def regress_life(
    rows: LifeTable, levels: Texts, confidence: float, dispersion: float = 1.0
) -> pd.DataFrame:
    """Each level's life over that of the level with most failures, by lifelines' Weibull AFT.

    Levels with under two failures have no usable estimate, and are left out.
    """
    frame = pd.DataFrame(
        {
            "age": rows.exit_hours / np.median(rows.exit_hours),
            "entry": rows.entry_hours / np.median(rows.exit_hours),
            "failed": rows.failed,
        }
    )
    failures = frame.failed.groupby(levels).sum().sort_values(ascending=False, kind="stable")
    failures = failures[failures >= LEAST_LEVEL_FAILURES].iloc[:MOST_LEVELS]
    if len(failures) < 2:
        return pd.DataFrame(columns=COLUMNS)
    # The regression never sees the users' own names, which it would read as formulas.
    terms = {f"level_{at}": levels == name for at, name in enumerate(failures.index[1:])}
    frame = frame.assign(**terms)[pd.Series(levels).isin(failures.index)].astype(float)
    with library_call():
        from lifelines import WeibullAFTFitter

        fit = WeibullAFTFitter().fit(frame, "age", "failed", entry_col="entry")
        log_ratio = fit.params_["lambda_"][list(terms)].to_numpy()
        error = fit.standard_errors_["lambda_"][list(terms)].to_numpy() * np.sqrt(dispersion)
        margin = ndtri((1 + confidence) / 2) * error
        found = [np.exp(log_ratio + shift) for shift in (0, -margin, margin)]
        p_value = two_sided_p(log_ratio / error)
    columns = [failures.index[1:], failures.index[0], failures.to_numpy()[1:], *found, p_value]
    return pd.DataFrame(dict(zip(COLUMNS, columns, strict=True))).replace(np.inf, np.nan)
