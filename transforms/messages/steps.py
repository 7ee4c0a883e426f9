"""Findings about the run itself."""

from wearline.transforms.messages.finding import Finding


class OwnModelNotBuilt(Finding):
    topic = "own models"
    name: str
    fault: str

    def sentence(self) -> str:
        return f"sql/{self.name}.sql was not built. {self.fault}"


class OwnModelsShareName(Finding):
    topic = "own models"
    file: str

    def sentence(self) -> str:
        return f"{self.file} was not built, because another file in sql/ has its name. Rename one."


class MartGaveWay(Finding):
    topic = "own models"
    severity = "info"
    name: str
    schema: str

    def sentence(self) -> str:
        return (
            f"The table {self.name} is yours. Wearline has a table of that name too, which you "
            f"can read as {self.schema}.{self.name}."
        )


class StepLeftOut(Finding):
    topic = "left out"
    title: str
    marts: tuple[str, ...]
    error: str

    def sentence(self) -> str:
        return (
            f"{self.title} failed, so these tables are empty: {', '.join(self.marts)}. The other "
            "results do not depend on them. This is a fault in Wearline. Set WEARLINE_DEBUG=1 for "
            f"details, and report it. ({self.error})"
        )
