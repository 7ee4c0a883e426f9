"""Findings about the text of the orders, and the questions that it leaves open."""

from wearline.schemas.text import count_of, some_of
from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.finding import Finding

FACT_QUESTIONS = {
    "indicated": "Did an alarm announce it?",
    "indication_correct": "Was the alarm right?",
    "repaired": "Was a repair needed?",
    "marked_unknown": "It was marked unknown.",
}
TEXT_QUESTIONS = {
    "no_item": "No item was found in this text. Which part is it about?",
    "unlisted": "This item is not in the word lists. Is it the right one?",
    "no_component": "This item belongs to no component yet. Which is its component?",
    "mixed": "This item is counted with other parts of its system. Is that the right place?",
    "read": "Much depends on texts like this one. Are its component and its fault right?",
    "logged": "The log gives the component. Are the action and the fault right?",
    "followed": "You have corrected a similar text. Is this one right now?",
}


class ModesUnknown(Finding):
    topic = "outage modes"
    unknown: int
    outages: int

    def sentence(self) -> str:
        return (
            f"For {n.count(self.unknown)} of {n.count(self.outages)} unplanned outages "
            f"({n.percent(self.unknown / self.outages)}) the log does not say what happened, so "
            "they count as failures. The table unknown_outages lists the costliest: settle them "
            "in registers/corrections.csv, or map a resolution or code column."
        )


class CorrectionsNotUsed(Finding):
    topic = "corrections"
    rows: tuple[int, ...]

    def sentence(self) -> str:
        return (
            f"Corrections that were not used: row {some_of(self.rows)}. Each matches no event, "
            "gives nothing that applies to it, or is overruled by a later row. Name an event by "
            "its event_id, by its asset_id and its started_at to the second, or by its whole "
            "description."
        )


class LanguageNotCovered(Finding):
    topic = "text"
    unlisted_share: float
    commonest: tuple[str, ...]
    partly_known: tuple[str, ...]
    """Languages other than English in which some words were found."""

    def sentence(self) -> str:
        lead = "The text of this log is in a language that is not covered, or in codes"
        if self.partly_known:
            languages = n.listed([name.title() for name in self.partly_known])
            lead = f"The text of this log looks like {languages}, but little of it is covered"
        return (
            f"{lead}: "
            f"{n.percent(self.unlisted_share)} of its words are not known, such as "
            f"{n.listed(self.commonest)}. So many orders have no item, action or failure mode. "
            "Correct the texts in the table texts_to_correct, and similar texts will follow. Or "
            "add your words to vocabulary.toml."
        )


class LanguagesFound(Finding):
    topic = "text"
    severity = "info"
    languages: tuple[str, ...]

    def sentence(self) -> str:
        return (
            f"The text was read as {n.listed([name.title() for name in self.languages])}. In "
            "languages other than English, only the commonest words are known, and items get "
            "their English names. If the language is wrong, set `languages` under [text]."
        )


class ComponentsInferred(Finding):
    topic = "text"
    severity = "info"
    components: int

    def sentence(self) -> str:
        return (
            f"{count_of(self.components, 'component')} came from the text of the orders. To "
            "change them, copy the rows of reports/latest/components.csv into "
            "registers/components.csv, and edit them there."
        )


class AssetTypesInferred(Finding):
    topic = "text"
    severity = "info"
    assets: int
    asset_types: tuple[str, ...]

    def sentence(self) -> str:
        return (
            f"The type of {count_of(self.assets, 'asset')} came from the name: "
            f"{some_of(self.asset_types)}. To change a type, copy its rows from "
            "reports/latest/assets.csv into registers/assets.csv, and edit them there."
        )


class GroupsProposed(Finding):
    topic = "text"
    severity = "info"
    components: int
    asset_types: int

    def sentence(self) -> str:
        counts = ((self.components, "component"), (self.asset_types, "asset type"))
        return (
            "This project keeps its present groups, but the log shows "
            f"{n.listed([count_of(*each) for each in counts if each[0]])}. See them in the tables "
            "component_groups and inferred_asset_types. To use them, set `infer_groups = true` "
            "under [text] in wearline.toml. Set it to false to stop this note."
        )
