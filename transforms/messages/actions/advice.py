"""What every recommended action shares."""

from abc import abstractmethod

from wearline.schemas.terms import DEFAULT_ASSET_TYPE, DEFAULT_COMPONENT
from wearline.transforms.messages.finding import Finding
from wearline.transforms.messages.labels import capital, subject


class Advice(Finding):
    """Its `sentence` is the evidence."""

    def __init_subclass__(cls, code: str | None = None) -> None:
        """`code` is for advice that shares its code with a note on the same finding."""
        super().__init_subclass__()
        cls.code = code or cls.code

    @abstractmethod
    def task(self) -> str:
        """What to do, as an instruction that begins in lower case."""

    def title(self, asset_type: str | None, component: str | None) -> str:
        group = (asset_type or DEFAULT_ASSET_TYPE, component or DEFAULT_COMPONENT)
        if group == (DEFAULT_ASSET_TYPE, DEFAULT_COMPONENT):
            return capital(self.task())
        return f"{subject(*group)}: {self.task()}"


def joined(*sentences: str | None) -> str:
    return " ".join(filter(None, sentences))
