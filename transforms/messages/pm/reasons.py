"""Each recommendation in plain words: what to do, why, and what to make of today's PM."""

from math import isnan

from wearline.schemas.settings.pm import PmSettings
from wearline.schemas.text import count_of, some_of
from wearline.transforms.life.distributions import LOGNORMAL
from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.finding import Finding
from wearline.transforms.messages.pm.phrases import hours, pct, work
from wearline.transforms.pm.advice import PmAdvice

_PRIORS = {"parts_count": "a parts count", "expert_pool": "experts' estimates"}
_ROUTINE_PMS = 3


class PolicyReason(Finding):
    advice: PmAdvice
    settings: PmSettings

    def sentence(self) -> str:
        parts = self._answer(), self._why(), self._today(), self._assets_apart()
        return " ".join(filter(None, parts))

    def _answer(self) -> str:
        advice = self.advice
        if advice.decided_by == "current_pm":
            return f"Keep today's PM every {hours(advice.interval_hours)}."
        if advice.policy == "run_to_failure" and self._may_have_useful_pm:
            return "Add no new PM."
        text = work(advice.policy, advice.interval_hours)
        if advice.policy == "first_call_after":
            if not isnan(advice.mandated_interval_hours):
                text += (
                    f", and by the mandated {hours(advice.mandated_interval_hours)} at the latest"
                )
            return (
                f"{text}. Someone should come for another reason about every "
                f"{hours(advice.call_interval_hours)}, so it needs no visit of its own."
            )
        if isnan(advice.visit_interval_hours):
            return f"{text}."
        return f"{text}, on the shared visits every {hours(advice.visit_interval_hours)}."

    @property
    def _may_have_useful_pm(self) -> bool:
        if self.advice.current_verdict is None:
            return self.advice.preventive_events >= _ROUTINE_PMS
        return self.advice.current_verdict == "unproven"

    def _why(self) -> str:
        advice = self.advice
        match advice.decided_by:
            case "saving":
                return f"{self._wear()} {self._saving()}"
            case "current_pm":
                return self._unlogged_pm()
            case "mandate":
                rule = f"A rule allows at most {hours(advice.mandated_interval_hours)} between PMs."
                unshown = "The log shows no wear-out, so no saving is claimed."
                return f"{rule} {self._saving() if advice.wear_out else unshown}"
            case "reliability_target":
                return (
                    f"That meets the target of a {advice.reliability_target * 100:g}% chance of "
                    f"lasting from one PM to the next. {self._saving()}"
                )
            case "saving_uncertain":
                return (
                    f"{self._wear()} But the chance that PM pays is only "
                    f"{n.percent(advice.chance_pm_pays)}, and "
                    f"{n.percent(self.settings.min_chance_pm_pays)} is needed. More failures will "
                    "settle it."
                )
            case "saving_too_small":
                return f"{self._wear()} {self._too_small()}"
            case "prior_only":
                return (
                    f"Its life is known only from {_PRIORS[advice.basis]}, which cannot show "
                    "wear-out. So look at it once within its expected life, until the log has "
                    "enough failures. No saving is claimed."
                )
            case "no_evidence":
                return self._cannot_tell()
            case "doubtful_wear_out":
                return self._doubt()
        return self._no_wear()

    def _shape(self) -> str:
        advice = self.advice
        if advice.shape_assumed:
            return f"assumed Weibull shape {n.figure(advice.weibull_shape)}"
        if not advice.is_weibull and advice.distribution == LOGNORMAL:
            return "a lognormal life"
        text = f"Weibull shape {n.estimate(advice.planning_shape)}"
        lower, upper = map(n.estimate, (advice.planning_shape_lower, advice.planning_shape_upper))
        return text if lower == upper else f"{text}, likely between {lower} and {upper}"

    def _wear(self) -> str:
        advice = self.advice
        wears = "wears out" if advice.wear_out_shown else "probably wears out"
        if advice.is_weibull or advice.distribution == LOGNORMAL:
            return f"It {wears} ({self._shape()})."
        return f"Apart from some new parts that fail early, it {wears} ({self._shape()})."

    def _saving(self) -> str:
        advice = self.advice
        if isnan(advice.saving_pct):
            return ""
        baseline = f"the {self._measure} of running to failure"
        if advice.saving_pct < 0:
            return f"That adds {pct(-advice.saving_pct)} to {baseline}."
        if advice.saving_lower_pct == advice.saving_pct:
            return f"The PM saves {pct(advice.saving_pct)} of {baseline}."
        text = f"The PM should save {pct(advice.saving_pct)} of {baseline}"
        if advice.saving_lower_pct >= 1:
            return f"{text}, and almost surely {pct(advice.saving_lower_pct)} or more."
        return f"{text}. The chance that it pays is {n.percent(advice.chance_pm_pays)}."

    @property
    def _measure(self) -> str:
        return "downtime" if self.advice.objective == "availability" else "cost"

    def _too_small(self) -> str:
        if self.advice.is_held:
            return "But PM would save too little to be worth changing the plan."
        span = "" if isnan(self.advice.useful_life_hours) else " within its useful life"
        least = self.settings.min_saving_pct
        return f"But no PM{span} saves even {least:g}% of the {self._measure}."

    def _unlogged_pm(self) -> str:
        if not isnan(self.advice.saving_pct):
            return f"The log does not hold that PM, so it is allowed for. {self._wear()} " + (
                self._saving()
            )
        return (
            "The log does not hold that PM, and a PM that works makes the remaining failures look "
            "random. So the log cannot show what stopping it would cost. To have it judged, export "
            "the PM orders too."
        )

    def _no_wear(self) -> str:
        advice = self.advice
        if advice.planning_shape_upper < 1:
            return (
                f"It fails most often soon after a repair ({self._shape()}), so replacing it early "
                "gains nothing. Look at repeat repairs and at the worst assets."
            )
        return (
            f"Old parts fail little or no more often than new ones ({self._shape()}), so "
            "replacing it early is unlikely to pay."
        )

    def _cannot_tell(self) -> str:
        advice = self.advice
        if advice.basis != "field" and advice.is_assembly:
            return "No failure is logged against it as a whole. Its parts have their own policies."
        if advice.basis != "field":
            return (
                "It has no failure on record, so nothing supports a PM interval. With a parts list "
                "or an expert's estimate of its life, it would get a first inspection interval."
            )
        counted = "The failures"
        if not isnan(advice.failures):
            counted = f"The {count_of(int(advice.failures), 'failure')}"
        shape = "" if isnan(advice.planning_shape) else f" ({self._shape()})"
        remedy = "If you know its Weibull shape, give it as `assumed_shape`."
        if advice.repair == "minimal" and isnan(advice.oldest_age_hours):
            remedy = "No age is known until you give each asset's `in_service_at`."
        return f"{counted} on record cannot show whether it wears out{shape}. {remedy}"

    def _doubt(self) -> str:
        advice = self.advice
        if advice.is_mixed:
            return (
                "Its failures may be growing more frequent, but it is a group of unlike parts, so "
                "no one PM would prevent them. Name its main parts in the components register."
            )
        if advice.hidden_wear_out:
            return f"The log shows no wear-out, but it may be hidden. {advice.hidden_wear_out}"
        if advice.shape_assumed:
            return (
                f"The failures contradict the assumed shape {n.figure(advice.weibull_shape)} and "
                "show no wear-out. Clear `assumed_shape`."
            )
        return (
            f"It looks like wear-out ({self._shape()}), but something other than age may "
            "explain that. The life model's warning says what."
        )

    def _today(self) -> str:
        advice = self.advice
        if advice.current_verdict is None:
            return self._unstated_pm()
        if advice.decided_by == "current_pm":
            return ""
        today = f"Today's PM every {hours(advice.current_interval_hours)}"
        gain = ""
        if advice.saving_vs_current_pct > 0:
            gain = f" The change saves {pct(advice.saving_vs_current_pct)}."
        if advice.current_interval_hours > advice.mandated_interval_hours:
            return f"{today} breaks the mandated interval."
        if advice.current_interval_hours > advice.limit_hours:
            return f"{today} misses the reliability target."
        if advice.current_verdict == "unproven":
            return f"{today} {self._unproven()}"
        if advice.current_verdict in ("too_often", "change_policy") and (
            advice.current_saving_pct < 0
        ):
            return f"{today} is not earning its cost.{gain}"
        return {
            "about_right": f"{today} is about right, and can stay.",
            "too_often": f"{today} is more often than pays.{gain}",
            "too_rare": f"{today} is too rare.{gain}",
            "change_policy": f"{today} does less well.{gain}",
            "not_earning": f"{today} is almost surely not earning its cost.",
        }[advice.current_verdict]

    def _unproven(self) -> str:
        if self.advice.renews_others:
            return "also renews other parts, which is not counted here, so keep it."
        if self.advice.pm_renews_nothing:
            return (
                "does not seem to renew the part, because the wear goes on through it. It may do "
                "other good, so keep it."
            )
        return (
            "is not shown to earn its cost, but a PM that works also hides wear-out. Do not drop "
            "it. If you doubt it, lengthen it in steps."
        )

    def _unstated_pm(self) -> str:
        advice = self.advice
        if advice.policy not in ("run_to_failure", "inspect") or not self._may_have_useful_pm:
            return ""
        return (
            f"The log has {n.count(advice.preventive_events)} PMs, and a PM that works also hides "
            "wear-out, so keep it. Give `current_interval_hours` to have it judged."
        )

    def _assets_apart(self) -> str:
        if not len(names := list(self.advice.assets_apart)):
            return ""
        fails = (
            "fails far more often and has" if len(names) == 1 else "fail far more often and have"
        )
        return f"This leaves out {some_of(names)}, which {fails} advice in `pm_asset_policies`."


class BadAssetAdvice(Finding):
    asset_id: str
    mean_life_hours: float
    usual_life_hours: float
    policy: str
    interval_hours: float
    is_own_plan: bool
    saving_pct: float

    def sentence(self) -> str:
        text = (
            f"Find out why it fails so often on {self.asset_id}: once in "
            f"{hours(self.mean_life_hours)}, against a life of {hours(self.usual_life_hours)} on "
            "the other assets."
        )
        instruction = work(self.policy, self.interval_hours).lower()
        if not self.is_own_plan:
            return f"{text} More PM is not shown to help, so {instruction}, as on the others."
        text += f" Until the cause is removed, {instruction}."
        if self.saving_pct > 0:
            text += f" That should save {pct(self.saving_pct)} against running it to failure."
        return text
