"""Long studies, each in a process of its own, so that typing stays quick and Cancel is at once."""

import json
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any

from dormant.editor.fields import Draft

STUDIES = {
    "optimize": (),
    "schedule": ("plan", "start"),
    "classes": (),
    "report": ("plan", "prepared_by", "reviewed_by", "revision", "issued"),
}
"""Each study, with the options that it takes as text."""


class Job:
    """`status` is running, done, failed or cancelled. `result` is what `worker` gave."""

    def __init__(self, study: str, draft: Draft, name: str, options: dict[str, str]) -> None:
        self.draft, self.options, self.status = draft, options, "running"
        self.progress: float | None = None
        self.result: dict[str, Any] = {}
        self._process = subprocess.Popen(
            [sys.executable, "-m", "dormant.editor.worker"],
            cwd=Path(__file__).parents[2],  # so that no file in the user's folder is imported
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        order = json.dumps({"study": study, "draft": draft, "name": name, "options": options})
        threading.Thread(target=self._follow, args=(order,), daemon=True).start()

    def _follow(self, order: str) -> None:
        assert self._process.stdin and self._process.stdout
        try:
            with self._process as process:
                print(order, file=process.stdin, flush=True)
                for message in map(json.loads, self._process.stdout):
                    self.progress = message.get("progress", self.progress)
                    self.result = message.get("result", self.result)
                    if self.result and self.status == "running":
                        self.status = "failed" if "error" in self.result else "done"
        except (OSError, ValueError):
            self._process.kill()
        if self.status == "running":
            self.result = {"error": "The study stopped before it ended. The terminal may say why."}
            self.status = "failed"

    def cancel(self) -> None:
        if self.status == "running":
            self.status = "cancelled"
            self._process.kill()

    def state(self, draft: Draft) -> dict[str, Any]:
        """What the page shows. A result is stale once the model has changed."""
        return {
            "status": self.status,
            "progress": self.progress,
            "options": self.options,
            "isStale": draft != self.draft,
            "html": self.result.get("html"),
            "error": self.result.get("error"),
            "warnings": self.result.get("warnings", []),
            "plans": [plan["label"] for plan in self.result.get("plans", ())],
            "files": list(self.result.get("files", ())),
        }
