"""The words with which a life table says how each lifetime ended."""

from enum import Enum, auto

import pandas as pd


class Outcome(Enum):
    FAILED = auto()
    SUSPENDED = auto()
    FAILED_BEFORE = auto()
    """Left-censored: the part was found failed at its first inspection."""
    FAILED_BETWEEN = auto()


YES = dict.fromkeys(("1", "true", "yes", "y", "wahr", "ja", "vrai", "oui"), True) | dict.fromkeys(
    ("0", "false", "no", "n", "falsch", "nein", "faux", "non"), False
)
_WORDS = {
    Outcome.FAILED: ("f", "fail", "failed", "failure", "exact", "uncensored", "broken"),
    Outcome.SUSPENDED: (
        *("s", "c", "rc", "censor", "censored", "right", "right censored", "suspended", "susp"),
        *("suspension", "running", "survived", "survivor", "unfailed", "not failed", "in service"),
    ),
    Outcome.FAILED_BEFORE: ("l", "lc", "left", "left censored"),
    Outcome.FAILED_BETWEEN: ("i", "ic", "interval", "interval censored"),
}
OUTCOMES = {word: outcome for outcome, words in _WORDS.items() for word in words}


def folded(cells: pd.Series) -> pd.Series:
    """In lower case, with one spelling of a space and of 0 and 1."""
    texts = cells.fillna("").str.casefold().str.replace(r"(?<=.)[-_\s]+", " ", regex=True)
    return texts.str.replace(r"^([01])[.,]0+$", r"\1", regex=True)


def holds_outcome_words(cells: pd.Series) -> bool:
    """Most cells are such words, and some of them are failures, whatever the header says."""
    outcomes = folded(cells).map(OUTCOMES)
    is_failure = outcomes.isin([Outcome.FAILED, Outcome.FAILED_BETWEEN])
    return bool(outcomes.notna().mean() > 0.5 and is_failure.any())


def read_outcomes(cells: pd.Series, yes_means_failed: bool) -> pd.Series:
    """An `Outcome` for each cell that is understood, else NaN."""
    texts = folded(cells)
    # Beside a T, an F is "false" and not "failed".
    answers = YES | ({"t": True, "f": False} if texts.eq("t").any() else {})
    return texts.map(
        OUTCOMES
        | {
            word: Outcome.FAILED if is_yes == yes_means_failed else Outcome.SUSPENDED
            for word, is_yes in answers.items()
        }
    )
