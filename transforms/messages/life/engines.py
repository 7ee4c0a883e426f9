"""What a library could not fit, and how its estimate compares with ours."""

from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.finding import Finding


class NoLateEntry(Finding):
    def sentence(self) -> str:
        return "reliability cannot fit late entry (lifetimes that start at an age above 0)."


class NoFailureWindows(Finding):
    def sentence(self) -> str:
        return "reliability cannot fit failures that are known only to lie between two ages."


class NeedsWholeCounts(Finding):
    most: int

    def sentence(self) -> str:
        return f"reliability needs whole counts that add up to at most {n.count(self.most)}."


class NeedsTwoAges(Finding):
    def sentence(self) -> str:
        return "reliability needs failures at two different ages."


class NoFiniteFit(Finding):
    def sentence(self) -> str:
        return "These rows have no finite fit."


class NoEstimate(Finding):
    def sentence(self) -> str:
        return "It returned no finite estimate."


class LikelierEstimate(Finding):
    engine: str
    our_lead: float

    def sentence(self) -> str:
        better = "Wearline's own" if self.our_lead >= 0 else f"{self.engine}'s"
        lead = n.amount(abs(self.our_lead))
        return f"Of the two, {better} estimate has the higher log-likelihood, by {lead}."
