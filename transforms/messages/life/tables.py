"""What `wearline fit` says beside its results: chiefly, how it read the table."""

from wearline.schemas.text import some_of
from wearline.transforms.life.distributions import (
    EARLY_AND_WEAR_OUT,
    EXPONENTIAL,
    LOGNORMAL,
    WEIBULL,
)
from wearline.transforms.messages.finding import Finding

LIFE_NAMES = {
    EXPONENTIAL: "Constant failure rate",
    WEIBULL: "Weibull",
    LOGNORMAL: "Lognormal",
    EARLY_AND_WEAR_OUT: "Early failures and wear-out",
}


class AgesInOwnUnit(Finding):
    header: str

    def sentence(self) -> str:
        return f'Ages are in the unit of "{self.header}", whatever the names of the results say.'


class ReadAsLimits(Finding):
    lower: str
    upper: str

    def sentence(self) -> str:
        return f'Each failure is taken to have come between "{self.lower}" and "{self.upper}".'


class ReadAsTwoLists(Finding):
    failures: str
    suspensions: str
    are_counts: bool

    def sentence(self) -> str:
        return (
            f'"{self.failures}" and "{self.suspensions}" were read as the '
            f"{'numbers' if self.are_counts else 'ages'} of parts that failed and that did not."
        )


class AllReadAsFailures(Finding):
    def sentence(self) -> str:
        return (
            "Every row was read as a failure. If other parts are still running, add them with "
            "`failed` set to 0, or the life will come out too short."
        )


class OneMeansSuspended(Finding):
    header: str

    def sentence(self) -> str:
        return f'A 1 under "{self.header}" was read as a part that has not failed.'


class ReadAsCount(Finding):
    header: str

    def sentence(self) -> str:
        return f'"{self.header}" was read as the number of lifetimes that a row stands for.'


class LifeTableColumnsNotUsed(Finding):
    headers: list[str]

    def sentence(self) -> str:
        return f"Columns not used: {some_of(self.headers)}."


class GroupsLookAlike(Finding):
    names: list[str]

    def sentence(self) -> str:
        return f"These groups are fitted apart, but look alike: {some_of(self.names)}"


class SomeGroupsNotPlotted(Finding):
    plotted: int
    groups: int

    def sentence(self) -> str:
        return (
            f"The plot shows the {self.plotted} groups with the most failures, of {self.groups:,}."
        )
