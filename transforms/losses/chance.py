"""Whether an asset's loss, or a component's repeat repairs, are more than chance explains."""

import numpy as np
import pandas as pd
from scipy.special import betainc

LEAST_LOSS_RATIO = 1.5
_LEVEL = 0.05
_LEAST_EVENTS = 3
_LEAST_REPEATS = 5
_LEAST_REPEAT_RATIO = 1.2


def judge_assets(compared: pd.DataFrame, assets: int) -> pd.DataFrame:
    """Add `p_value` and `is_bad_actor` to the rows of `int_assets_compared`.

    A loss L with variance V is as uncertain as L²/V equal events. One huge job is therefore one
    event, however large. Given those events and the peers', the asset's part is binomial.
    """
    loss, expected, peers = (
        compared[name].to_numpy(float) for name in ("loss", "expected_loss", "peer_loss")
    )
    least_size = loss / np.maximum(compared["jobs"].to_numpy(float), 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        size = np.fmax(compared["loss_variance"].to_numpy(float) / loss, least_size)
        share = np.where(expected > 0, expected / (expected + peers), compared["hours_share"])
        events = loss / size
        chance = betainc(events, peers / size + 1, share.astype(float))
    tests = assets * max(compared["measure"].nunique(), 1)
    p_value = np.minimum(np.nan_to_num(chance, nan=1) * tests, 1)
    is_bad = (p_value < _LEVEL) & (loss >= LEAST_LOSS_RATIO * expected) & (events >= _LEAST_EVENTS)
    return compared.assign(p_value=p_value, is_bad_actor=is_bad)


def judge_repeats(counted: pd.DataFrame) -> pd.DataFrame:
    """Add `p_value` and `is_beyond_chance` to the rows of `int_repeats_counted`."""
    visits, repeats, expected = (
        counted[name].to_numpy(float) for name in ("visits", "repeats", "expected_repeats")
    )
    chance = betainc(repeats, visits - repeats + 1, expected / visits)
    p_value = np.minimum(np.nan_to_num(chance, nan=1) * len(counted), 1)
    is_large = repeats >= np.maximum(_LEAST_REPEATS, _LEAST_REPEAT_RATIO * expected)
    return counted.assign(p_value=p_value, is_beyond_chance=is_large & (p_value < _LEVEL))
