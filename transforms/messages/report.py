"""What the making of the report has to say."""

from wearline.transforms.messages.finding import Finding


class ReportPartLeftOut(Finding):
    topic = "report"
    part: str
    error: str

    def sentence(self) -> str:
        return (
            f'The part "{self.part}" could not be made, so it is left out of the reports. The '
            "other parts and the warehouse are complete. This is a fault in Wearline: please "
            f"report it with this text. {self.error.splitlines()[0][:300]}"
        )
