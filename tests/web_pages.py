"""Reads a page and sends its forms as a browser without scripts would."""

import time
from html.parser import HTMLParser
from urllib.parse import urljoin


class Page(HTMLParser):
    def __init__(self, client, address, response=None):
        super().__init__()
        self._client = client
        self.response = response or client.get(address, follow_redirects=True)
        self.status = self.response.status_code
        self.tags, self.links, self._forms, self._texts = [], [], [], []
        self._select, self._is_code = None, False
        self.feed(self.response.text)
        self.text = " ".join("".join(self._texts).split())

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        self.tags.append((tag, found))
        self._is_code = tag == "script"
        self._texts.append(" " * (tag not in ("a", "code")))
        if tag == "a" and not found["href"].startswith("#"):
            self.links.append(urljoin(str(self.response.url), found["href"]).partition("#")[0])
        elif tag == "form":
            self._forms.append((found, []))
        elif tag in ("input", "select", "button") and "name" in found:
            field = {**found, "tag": tag}
            self._forms[-1][1].append(field)
            self._select = field if tag == "select" else None
        elif tag == "option" and self._select:
            self._select.setdefault("value", found["value"])
            if "selected" in found:
                self._select["value"] = found["value"]

    def handle_endtag(self, tag):
        self._is_code = False
        if tag == "select":
            self._select = None

    def handle_data(self, data):
        if not self._is_code:
            self._texts.append(data)

    def field(self, *words):
        """The first field whose name or label has all the words."""
        return next(
            field
            for _, fields in self._forms
            for field in fields
            if field["tag"] != "button" and field.get("type") != "hidden"
            if all(word in field["name"] + field.get("aria-label", "") for word in words)
        )

    def fill(self, *words, text):
        field = self.field(*words)
        field["value"] = text
        self._typed_in = field
        return self

    def send(self, **button):
        """Sends the form last typed in, or else the first that has the button."""
        typed_in = getattr(self, "_typed_in", None)
        form, fields = next(
            (form, fields)
            for form, fields in self._forms
            for field in fields
            if (
                field is typed_in
                if typed_in
                else (field["name"], field.get("value")) in button.items()
            )
        )
        values = {f["name"]: f.get("value", "") for f in fields if f["tag"] != "button"}
        pressed = next((f for f in fields if (f["name"], f.get("value")) in button.items()), {})
        address = urljoin(str(self.response.url), pressed.get("formaction", form.get("action", "")))
        response = self._client.post(address, data=values | button, follow_redirects=True)
        return Page(self._client, address, response)


def wait_for_run(client, meanwhile):
    deadline = time.monotonic() + 600
    while (progress := client.get("progress.json").json())["is_running"]:
        assert time.monotonic() < deadline
        meanwhile()
        time.sleep(0.5)
    return progress
