"""Say in plain words what undermines a life model."""

from collections.abc import Iterator
from math import isnan

from wearline.schemas.settings.life import LifeSettings
from wearline.transforms.life.models import MILD_SHAPE, PLAUSIBLE_SHAPES
from wearline.transforms.messages.life.evidence import Row, amount, counted, record_of

# Under this the test of fit has little power and is not well calibrated.
FIT_WARNING_FAILURES = 20
# Lives with a shape surely above this differ by under a tenth or so, as real parts seldom do.
CLOCKWORK_SHAPE = 12


def doubts_about(row: Row, settings: LifeSettings) -> Iterator[tuple[str, str]]:
    """Each as a short phrase and in full."""
    if row.get("quiet_assets") and row["failures"]:
        yield (
            "hours may be counted when assets were not in service",
            f"The log of {counted(row['quiet_assets'], 'asset')} of this type starts late or stops "
            "early. That time counts as running without failure, so the mean life may be far too "
            "long. Give `in_service_at` and `retired_at` in the assets register.",
        )
    if row.get("assembly_pms") and row["failures"]:
        yield (
            "PM on its assembly was not taken to renew it",
            f"The log has {counted(row['assembly_pms'], 'PM')} of its parent, which left this "
            "part's age running. If that work renews it, name the parent under `renewed_with` in "
            "the components register; until then wear-out may be hidden.",
        )
    yield from _trend_doubts(row)
    yield from _asset_doubts(row)
    if _is_clockwork(row):
        yield "the lives are suspiciously alike", _CLOCKWORK
    if row.get("later_shape", 0) > 1:
        yield "failures just after a repair hide wear-out", _early_repeats(row)
    elif (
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


_SERVICE_DATES = (
    " If some assets joined or left while the log ran, give their `in_service_at` and `retired_at`."
)
_CLOCKWORK = (
    "The lives are almost all alike, as when scheduled work is logged as failures. Check the "
    "`kind` of those events."
)


def hidden_wear_out(row: Row) -> str | None:
    """Why a fit that shows no wear-out does not show that there is none, and the cure."""
    if row["wear_out"] or row["basis"] != "field":
        return None
    if row["bad_assets"] and row["shape_without"] > MILD_SHAPE:
        return (
            f"Without {row['bad_asset_names']} the shape is {row['shape_without']:.2f}, so unlike "
            "assets may hide wear-out. Give those a type of their own."
        )
    if row["later_shape"] > 1:
        return _early_repeats(row)
    worsening = row["trend_undermines_fit"] and row["trend_trend"] == "worsening"
    if worsening and not row["minimal"] and not row["quiet_assets"]:
        return (
            "Failures are becoming more frequent. If repairs do not renew it, set `repair` to "
            "`minimal`, and an overhaul may then prove to pay."
        )
    return None


def plan_warning(row: Row, settings: LifeSettings) -> str | None:
    """A doubt that bears on any interval drawn from the model."""
    if row["prior_conflict"] and row["basis"] != "field":
        return (
            f"The log has {record_of(row)}, which contradicts the prior, so this interval may be "
            "far out."
        )
    if not row["wear_out"]:
        return None
    if _is_clockwork(row):
        return _CLOCKWORK
    return next((text for _, text in _assumption_doubts(row, settings)), None)


def _is_clockwork(row: Row) -> bool:
    """Only a log can mistake scheduled work for failures; a life table says which are which."""
    return "preventive_events" in row and row["free_shape_lower"] > CLOCKWORK_SHAPE


def _early_repeats(row: Row) -> str:
    return (
        f"Apart from {counted(row['early_failures'], 'failure')} within "
        f"{amount(row['early_hours'])} h of a repair, it wears out (shape "
        f"{row['later_shape']:.2f}). If those are second tickets for one fault, give them the kind "
        "`other`; if not, find out why repairs do not hold."
    )


def _trend_doubts(row: Row) -> Iterator[tuple[str, str]]:
    # Years out of service look like a trend, and often one in the wrong direction.
    if not row.get("trend_undermines_fit") or row.get("quiet_assets"):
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
            "shown is all operating hours over all failures."
            + _SERVICE_DATES
            * (not row.get("quiet_assets")),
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
            f"The failures put the shape {side}, not at {shape:g}. Clear `assumed_shape`."
            + " Until then no wear-out is taken from it." * bool(row.get("wear_out_refuted")),
        )
