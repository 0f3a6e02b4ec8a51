"""What the page may ask of the server. Each method of `Requests` takes one request's JSON keys."""

import base64
import threading
from dataclasses import asdict
from typing import Any

from dormant.costs.classes import DEFAULT_CLASSES
from dormant.editor.actions import applied
from dormant.editor.edits import blank, with_value
from dormant.editor.fields import form_of
from dormant.editor.files.model_file import ModelFile, open_model_file
from dormant.editor.files.uploads import imported, with_parts_list
from dormant.editor.jobs import STUDIES, Job
from dormant.editor.wire import packed, unpacked
from dormant.editor.workspace import EditorWorkspace
from dormant.formats.load import EXAMPLES
from dormant.model.errors import InputError
from dormant.model.model import Model
from dormant.model.records import LAWS
from dormant.model.values.kinds import Record
from dormant.report import words
from dormant.studies.catalog import catalog

Reply = dict[str, Any]
CHANGES = ("edit", "undo", "redo", "save", "reload", "open", "upload", "add_parts", "adopt", "wait")
QUESTIONS = ("setup", "state", "examples", "figures", "catalog", "start", "cancel", "jobs")
_MATCHES = 60


class Requests:
    def __init__(self, workspace: EditorWorkspace) -> None:
        self.workspace = workspace
        self.started: dict[str, Job] = {}
        self._changing, self._computing = threading.RLock(), threading.Lock()

    def answer(self, name: str, given: dict[str, Any]) -> Reply:
        """A change is made only to the revision that its page has seen, and gives the new state."""
        if name in QUESTIONS:
            reply: Reply = getattr(self, name)(**given)
            return reply
        with self._changing:
            if given.pop("revision") != self.workspace.revision:
                message = "The model was changed in another tab. This is how it stands now."
                return {"error": message, "state": self.state()}
            return (getattr(self, name)(**given) or {}) | {"state": self.state()}

    def setup(self) -> Reply:
        classes = [each.name for each in DEFAULT_CLASSES]
        return {"form": form_of(Record(Model)), "laws": LAWS, "classes": classes}

    def state(self) -> Reply:
        with self._changing:
            return self.workspace.state() | {"draft": packed(self.workspace.draft)}

    def examples(self) -> Reply:
        drafts = {name: open_model_file(f"example:{name}").saved for name in EXAMPLES}
        rows = [
            [name, d["name"], len(d["components"]), len(d["tests"])] for name, d in drafts.items()
        ]
        return {"examples": rows}

    def figures(self, node: str | None = None, reasons: bool = False) -> Reply:
        with self._changing:
            figures, revision = self.workspace.figures, self.workspace.revision
        with self._computing:
            details = figures.details(node, reasons) if node else None
            return figures.overview | {"revision": revision, "details": details}

    def catalog(self, text: str) -> Reply:
        entries = sorted(catalog(text).entries, key=lambda entry: len(entry.missing))
        rows = [
            {
                "name": entry.name,
                "label": entry.label,
                "source": f"{entry.method}; table {entry.table}",
                "scale": entry.scale and f"{words.figure(entry.scale)} y",
                "shape": entry.shape and words.figure(entry.shape),
            }
            for entry in entries[:_MATCHES]
        ]
        return {"entries": rows, "count": len(entries)}

    def edit(self, steps: list[dict[str, Any]], label: str, run: str | None = None) -> Reply:
        steps = [s | {"value": unpacked(s["value"])} if "value" in s else s for s in steps]
        draft, chosen = applied(self.workspace.draft, steps)
        self.workspace.change(draft, str(label), run)
        return {"chosen": chosen}

    def wait(self) -> None:
        """Change nothing. The answer tells a page that its earlier changes have been made."""

    def undo(self) -> None:
        self.workspace.undo()

    def redo(self) -> None:
        self.workspace.redo()

    def save(self, answer: str = "") -> Reply:
        question = self.workspace.save(answer)
        return {"question": question and asdict(question)}

    def reload(self) -> None:
        self.workspace.reload()

    def open(self, example: str | None = None) -> None:
        self._show(open_model_file(f"example:{example}") if example else ModelFile(blank()))

    def upload(self, files: list[tuple[str, str]]) -> None:
        if not 0 < len(files) <= 50:
            raise InputError("choose from 1 to 50 files.")
        self._show(imported({name: base64.b64decode(content) for name, content in files}))

    def _show(self, file: ModelFile) -> None:
        self.workspace.open(file)
        self.close()

    def add_parts(self, name: str, content: str) -> Reply:
        draft, notes = with_parts_list(self.workspace.draft, name, base64.b64decode(content))
        self.workspace.change(draft, "add a parts list")
        return {"notes": notes}

    def start(self, study: str, options: dict[str, str]) -> Reply:
        options = {key: str(options[key]) for key in STUDIES[study] if options.get(key)}
        with self._changing:
            self.cancel(study)
            name = self.workspace.state()["file"]["name"]
            self.started[study] = Job(study, self.workspace.draft, name, options)
        return self.jobs()

    def cancel(self, study: str) -> Reply:
        if study in self.started:
            self.started[study].cancel()
        return self.jobs()

    def jobs(self) -> Reply:
        jobs = list(self.started.items())
        return {"jobs": {study: job.state(self.workspace.draft) for study, job in jobs}}

    def adopt(self, study: str, plan: int) -> None:
        job, draft = self.started[study], self.workspace.draft
        if job.draft != draft:
            raise InputError("the model has changed since that plan was found. Run it again.")
        chosen = job.result["plans"][plan]
        for path, value in chosen["changes"]:
            draft = with_value(draft, path, value)
        self.workspace.change(draft, f"adopt {chosen['label']}")

    def close(self) -> None:
        """End every study, and forget what it found."""
        while self.started:
            self.started.popitem()[1].cancel()
