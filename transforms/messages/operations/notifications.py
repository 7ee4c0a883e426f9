"""The messages that go out by e-mail and chat."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from wearline.schemas.text import count_of, plain
from wearline.transforms.messages import numbers
from wearline.transforms.messages.finding import Finding
from wearline.transforms.messages.operations.deliveries import delivery_name

_MOST_LISTED = 5
_LONGEST_LINE = 500


class RunFailed(Finding):
    error: str

    def sentence(self) -> str:
        return f"The run failed. {self.error}"


class RunsWorkAgain(Finding):
    def sentence(self) -> str:
        return "Runs work again, and the results are up to date."


class DeliveryRefused(Finding):
    file: str
    reason: str

    def sentence(self) -> str:
        return f"Wearline could not use {delivery_name(self.file)}. {self.reason}"


class RefusalIsOver(Finding):
    file: str

    def sentence(self) -> str:
        return f"There is no longer a problem with {delivery_name(self.file)}."


class SourceWentSilent(Finding):
    source: str

    def sentence(self) -> str:
        return f'There are no recent records from "{self.source}". Check that its export runs.'


class SourceIsBack(Finding):
    source: str

    def sentence(self) -> str:
        return f'The source "{self.source}" is no longer silent.'


class MessageNotSent(Finding):
    recipient: str
    fault: str

    def sentence(self) -> str:
        return f"The message to {self.recipient} was not sent. {self.fault}"


class AddressNotSet(Finding):
    variable: str

    def sentence(self) -> str:
        return (
            f"The environment variable {self.variable} is not set. Set it for the user or "
            "service that runs Wearline."
        )


class AddressNotUsable(Finding):
    def sentence(self) -> str:
        return (
            "Apprise cannot use this address. Compare it with the examples in "
            "docs/notifications.md."
        )


class SendingFailed(Finding):
    cause: str | None
    """None if the server did not answer."""

    def sentence(self) -> str:
        cause = (self.cause or "There was no answer in time").rstrip(".")
        return f"{cause}. Check the address and its server."


@dataclass(frozen=True)
class Message:
    title: str
    body: str


@dataclass(frozen=True)
class RunSummary:
    """What the published results say."""

    as_of_text: str
    headline: Sequence[str]
    actions: Sequence[str]
    report_path: str


@dataclass(frozen=True)
class News:
    """What one recipient has not heard yet. Each entry is a sentence."""

    new_problems: Sequence[str]
    lasting_problems: Sequence[str]
    solved_problems: Sequence[str]
    changes: Sequence[str]
    change_count: int


def news_message(project_name: str, news: News, summary: RunSummary | None) -> Message:
    """With no summary, the run failed."""
    parts = {
        "new problem": len(news.new_problems),
        "changed recommendation": news.change_count,
        "solved problem": len(news.solved_problems),
        "open problem": len(news.lasting_problems),
    }
    counted = numbers.listed([count_of(n, noun) for noun, n in parts.items() if n])
    answer = (counted or "the results are ready") if summary else "the run failed"
    sections = [
        _section("Needs attention", news.new_problems),
        _section("Changed recommendations", news.changes, news.change_count),
        _section("Solved", news.solved_problems),
        _section("Still open", news.lasting_problems),
    ]
    if summary:
        sections += [
            _section(f"Results as of {summary.as_of_text}", summary.headline),
            _section("What to do first", summary.actions),
            f"The full report is at {_inert(summary.report_path)}",
        ]
    return Message(_title(project_name, answer), "\n\n".join(filter(None, sections)))


def trial_message(project_name: str, host: str) -> Message:
    body = (
        f"This is a test from Wearline on the machine {_inert(host)}. You will get a message here "
        "when a run fails, when data is refused or missing, or when a recommendation changes."
    )
    return Message(_title(project_name, "test message"), body)


def _title(project_name: str, answer: str) -> str:
    return f"Wearline, {_inert(project_name)}: {answer}"


def _section(title: str, lines: Sequence[str], total: int = 0) -> str:
    shown = [_inert(line) for line in lines[:_MOST_LISTED]]
    if (more := max(total, len(lines)) - len(shown)) > 0:
        shown.append(f"and {numbers.count(more)} more")
    return "\n".join([f"{title}:", *(f"\N{BULLET} {line}" for line in shown)]) if shown else ""


def _inert(text: str) -> str:
    """Chat tools would take <!channel> or @everyone in a name from a log as a mention of all."""
    text = plain(text if len(text) <= _LONGEST_LINE else f"{text[:_LONGEST_LINE]}...")
    text = re.sub(r"<(?=\S)", "<\N{ZERO WIDTH SPACE}", text)
    return re.sub(r"(?<!\w)@(?=\w)", "@\N{ZERO WIDTH SPACE}", text)
