"""A whole station, worked through its page's requests."""

import html
import re
import time


def words(response):
    """Return what a person would read."""
    text = re.sub(r"<[^>]+>", " ", response.text.partition("<main>")[2] or response.text)
    return " ".join(html.unescape(text).split())


def eventually(look):
    for _ in range(400):
        if found := look():
            return found
        time.sleep(0.05)
    raise AssertionError("it never happened")


def sheet(*rows, **head):
    """Return the editor's fields. A row is a title and what is drawn, and perhaps its further fields."""
    fields = dict(head)
    for place, (title, drawn, *more) in enumerate(rows):
        own = {"title": title, "drawn": drawn} | (more[0] if more else {})
        fields |= {f"row{place}_{name}": text for name, text in own.items()}
    return fields


class Shop:
    def __init__(self, client, site):
        self.client, self.site = client, site

    def get(self, path, **query):
        return self.client.get(path, params=query or None)

    def post(self, path, /, **fields):
        return self.client.post(path, data=fields)

    def read(self, path, **query):
        return words(self.get(path, **query))

    def release(self, *rows, part_number="D.20.001", **head):
        answer = self.post("/plans/save", **sheet(*rows, part_number=part_number, release="1", **head))
        assert answer.url.path == "/plans/view", words(answer)

    def editor(self, name="D.20.001"):
        """Return the fields that the editor would send if nothing were touched."""
        form = self.get("/plans/edit", name=name).text.partition('id="plan"')[2]
        fields = dict(re.findall(r'<input[^>]* name="(\w+)"[^>]* value="([^"]*)"', form))
        for field, options in re.findall(r'<select name="(\w+)"(.*?)</select>', form, re.DOTALL):
            fields[field] = "".join(re.findall(r'value="([^"]*)"\s+selected', options))
        return {field: html.unescape(text) for field, text in fields.items()}

    def revise(self, name="D.20.001", **changes):
        return self.post("/plans/save", **self.editor(name) | {"release": "1", "note": "Notice 12"} | changes)

    def open_lot(self, name, what="D.20.001", **fields):
        answer = self.post("/lots/new", name=name, what=what, inspect="1", **fields)
        assert answer.url.path == "/bench", words(answer)

    def enter(self, *lines):
        for text in lines:
            self.site.bench.enter(text, "")
        return self.site.bench.view
