"""Say in plain words what undermines a life model."""

from collections.abc import Iterator
from math import isnan

from schemas.settings.life import LifeSettings
from transforms.life.models import PLAUSIBLE_SHAPES
from transforms.life.wording import Row, amount, record_of

# Under this the test of fit has little power and is not well calibrated.
FIT_WARNING_FAILURES = 20


def doubts_about(row: Row, settings: LifeSettings) -> Iterator[tuple[str, str]]:
    """Each as a short phrase and in full."""
    yield from _trend_doubts(row)
    yield from _asset_doubts(row)
    if (
        row["distribution"] is not None
        and row["fitted_failures"] >= FIT_WARNING_FAILURES
        and row["fit_p_value"] < settings.warning_significance
    ):
        yield (
            "one Weibull fits poorly",
            "One Weibull curve does not describe these lives well. They may mix failure modes, "
            "or repeat visits with new faults; splitting the component may help.",
        )
    yield from _assumption_doubts(row, settings)
    if row["prior_conflict"] and row["basis"] != "field":
        yield (
            "the field data contradict the prior",
            f"The log has {record_of(row)}, which a mean life of "
            f"{amount(row['prior_mean_life_hours'])} h makes very unlikely. "
            "Check the parts list or the estimates.",
        )
    if row["engine_lost"]:
        yield (
            f"{settings.engine} found no fit",
            f"{settings.engine} did not find the maximum of the likelihood, "
            "so the batched solver's estimate is shown.",
        )


def _trend_doubts(row: Row) -> Iterator[tuple[str, str]]:
    if not row.get("trend_undermines_fit"):
        return
    worse = row["trend_trend"] == "worsening"
    text = f"There is a trend: failures are becoming {'more' if worse else 'less'} frequent"
    if row["distribution"] == "weibull":
        text += " at any given age"
    else:
        text += f" (Laplace U {row['trend_laplace_u']:.1f})"
    text += f", so the model {'under' if worse else 'over'}states today's rate."
    if row["trend_explains_shape"]:
        text += " The trend explains the shape better than ageing does."
    if worse and not row["minimal"]:
        text += " If repairs do not renew it, set `repair` to `minimal`."
    yield f"there is {'a worsening' if worse else 'an improving'} trend", text


def _asset_doubts(row: Row) -> Iterator[tuple[str, str]]:
    if row.get("bad_assets"):
        verb = "fails" if row["bad_assets"] == 1 else "fail"
        text = f"{row['bad_asset_names']} {verb} far more often than the rest of the type."
        if row["bad_assets_explain_shape"]:
            without = row["shape_without"]
            left = "too few failures are left" if isnan(without) else f"the shape is {without:.2f}"
            text += f" That explains the shape better than ageing does: among the rest, {left}."
        yield f"unlike assets are pooled ({row['bad_asset_names']})", text
    elif row.get("assets_differ"):
        yield (
            "unlike assets are pooled",
            "The assets differ more than chance allows, which pulls the shape down. "
            "Split the asset type by duty, site or make.",
        )
    if row.get("unknown_age_verdict", 0) < 0:
        yield (
            "the curve describes only assets that have failed before",
            "Parts that were already in place when the log began fail far less often than the "
            "Weibull predicts, so it describes only assets that have failed before. The mean life "
            "shown is all operating hours over all failures. If some assets joined or left while "
            "the log ran, give their `in_service_at` and `retired_at`.",
        )
    elif row.get("unknown_age_verdict", 0) > 0:
        yield (
            "the original parts fail sooner than the curve says",
            "Parts that were already in place when the log began fail far more often than the "
            "Weibull predicts; their replacements may be of another kind.",
        )


def _assumption_doubts(row: Row, settings: LifeSettings) -> Iterator[tuple[str, str]]:
    shape = row["assumed_shape"]
    if isnan(shape) or row["basis"] == "none":
        return
    if not row["shape_assumed"]:
        least, most = PLAUSIBLE_SHAPES
        why = "no failure has a known age. Give each asset's `in_service_at`"
        if not least <= shape <= most:
            why = f"it is not between {least:g} and {most:g}"
        yield "the assumed shape could not be used", f"`assumed_shape` is not used, because {why}."
        return
    lower, upper = row["free_shape_lower"], row["free_shape_upper"]
    if row["fitted_failures"] >= settings.min_failures and (shape < lower or shape > upper):
        side = f"above {lower:.2f}" if shape < lower else f"below {upper:.2f}"
        yield (
            "the data contradict the assumed shape",
            f"The failures put the shape {side}, not at {shape:g}. Clear `assumed_shape`.",
        )
