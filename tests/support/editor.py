"""The editor's server on a thread, and a user at its page."""

import re
import threading
from contextlib import contextmanager

from dormant.editor.server import EditorServer
from dormant.editor.workspace import open_workspace

LAPTOP = {"width": 1366, "height": 680}
_PASTE = """(text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  const event = new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true });
  document.activeElement.dispatchEvent(event);
}"""


@contextmanager
def serving(source, folder):
    """Yields the address and the workspace."""
    workspace = open_workspace(source and str(source), folder)
    server = EditorServer(workspace)
    thread = threading.Thread(target=server.run, daemon=True)
    thread.start()
    try:
        yield server.address, workspace
    finally:
        server.uvicorn.should_exit = True
        thread.join(30)


class User:
    """`troubles` gathers console messages, errors, and requests to anywhere but the editor."""

    def __init__(self, browser, address):
        self.tab, self.troubles = browser.new_page(viewport=LAPTOP), []
        own = (address, f"blob:{address.rsplit('/', 2)[0]}")
        self.tab.set_default_timeout(120_000)  # the evaluator may have to be compiled first
        self.tab.on("console", lambda message: self.troubles.append(message.text))
        self.tab.on("pageerror", lambda error: self.troubles.append(error.stack))
        self.tab.on("request", lambda r: r.url.startswith(own) or self.troubles.append(r.url))
        self.tab.goto(address)
        self.settle()

    def settle(self):
        """Wait until every change has been made, and its figures are shown."""
        self.tab.wait_for_function("() => document.body?.ariaBusy === 'false'")  # at each frame

    def click(self, name, within="body"):
        self.tab.locator(within).get_by_role(
            "button", name=re.compile(rf"^\W*{name}")
        ).first.click()
        self.settle()

    def go(self, page):
        self.tab.locator("nav").get_by_text(page, exact=True).click()

    def field(self, label, within="body"):
        return self.tab.locator(within).get_by_label(label, exact=True).first

    def fill(self, values, within="body"):
        for label, text in values.items():
            self.field(label, within).fill(text)
        self.settle()

    def choose(self, label, option):
        self.field(label).select_option(option)
        self.settle()

    def press(self, *keys):
        for key in keys:
            self.tab.keyboard.press(key)
        self.settle()

    def type(self, text):
        """Keys, one after another, with no wait for the server."""
        for char in text:
            self.tab.keyboard.press("Tab" if char == "\t" else char)
        self.settle()

    def paste(self, text):
        self.tab.evaluate(_PASTE, text)
        self.settle()

    def box(self, name):
        return self.field(name, "#drawing").locator(".name")

    def select(self, name):
        self.box(name).click()
        self.settle()

    def name_it(self, name):
        """Type over the name of what has just been added."""
        self.tab.wait_for_selector("#panel .name:focus")
        self.tab.keyboard.type(name)
        self.press("Enter")

    def add(self, key, name, under):
        """Add a component with "c", or an event with "e"."""
        self.select(under)
        self.press(key)
        self.name_it(name)

    def text(self, selector):
        return " ".join(self.tab.locator(selector).all_text_contents())
