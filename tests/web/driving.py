"""Running `morphbear serve`, and working its page as a writer would. The benchmark uses this too."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from threading import Thread

from support import library, needs

from morphbear.grammar import Recipe
from morphbear.web.access import Access
from morphbear.web.workspace import Workspace

WINDOW = 1440, 1000

# With no proxy and no names resolved, Firefox can reach only the tests' servers. The rest stop it trying.
_FIREFOX_SETTINGS = {
    "network.proxy.type": 0,
    "network.dns.disabled": True,
    "network.trr.mode": 5,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "app.normandy.enabled": False,
    "app.update.disabledForTesting": True,
    "browser.region.network.url": "",
    "datareporting.policy.dataSubmissionEnabled": False,
    "datareporting.healthreport.uploadEnabled": False,
    "dom.push.connection.enabled": False,
    "extensions.update.enabled": False,
    "media.gmp-manager.updateEnabled": False,
    "toolkit.telemetry.enabled": False,
}

_VIEW = """
const done = arguments[arguments.length - 1];
// Firefox does not apply the page's import map to a driver's script.
const { imports } = JSON.parse(document.querySelector("script[type=importmap]").textContent);
import(location.origin + imports["/static/vendor/codemirror.js"]).then(({ EditorView }) => {
  const view = EditorView.findFromDOM(document.querySelector(".cm-editor"));
  done((() => { %s })());
});
"""


@contextmanager
def serving(*arguments, port=0, cwd=None, browser=False):
    """Gives the address, with its token, of a server of its own."""
    library("starlette"), library("uvicorn")
    command = [sys.executable, "-m", "morphbear", "serve", "-q", "--port", str(port), *map(str, arguments)]
    command += [] if browser else ["--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=cwd) as process:
        try:
            address = re.search(r"http://\S+", process.stdout.readline())
            assert address, "the server did not start"
            yield address[0]
        finally:
            process.terminate()


@contextmanager
def serving_here(*grammar, **settings):
    """Gives the address of a server in this process, which starts sooner. Its token is "sesame"."""
    web = library("morphbear.web.server")
    workspace = Workspace(Recipe(tuple(map(str, grammar)), **settings))
    listener, server = web.listen(0), web.Server(workspace, Access(b"secret", "home", 0, "sesame"))
    address = "http://{}:{}".format(*listener.getsockname())
    thread = Thread(target=server.run, args=([listener],))
    thread.start()
    try:
        yield address
    finally:
        server.should_exit = True
        thread.join()


def chromium():
    needs("chromium", "chromedriver")
    webdriver = library("selenium.webdriver")
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-sync"
    for flag in [
        *flags.split(),
        "disable-component-update",
        "disable-dev-shm-usage",
        "no-proxy-server",
        "host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        "window-size={},{}".format(*WINDOW),
    ]:
        options.add_argument(f"--{flag}")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    return webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver")))


def firefox():
    program = "firefox-esr" if shutil.which("firefox-esr") else "firefox"
    needs(program, "geckodriver")
    webdriver = library("selenium.webdriver")
    options = webdriver.FirefoxOptions()
    options.binary_location = shutil.which(program)
    for argument in ("--headless", f"--width={WINDOW[0]}", f"--height={WINDOW[1]}"):
        options.add_argument(argument)
    for name, value in _FIREFOX_SETTINGS.items():
        options.set_preference(name, value)
    # Given the driver's path, Selenium does not look for one to download.
    return webdriver.Firefox(options, webdriver.FirefoxService(shutil.which("geckodriver")))


class Page:
    def __init__(self, driver, address):
        self.driver = driver
        driver.get(address)
        self._until_a_file_shows()

    def _until_a_file_shows(self):
        self.until(lambda: self.text("#files [aria-selected=true]"))

    def reload(self):
        self.driver.refresh()
        self._until_a_file_shows()

    def until(self, condition):
        from selenium import common
        from selenium.webdriver.support.wait import WebDriverWait

        redrawn = [
            common.JavascriptException,
            common.StaleElementReferenceException,
            common.ElementNotInteractableException,
        ]
        return WebDriverWait(self.driver, 30, 0.03, redrawn).until(lambda _: condition())

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map((found) => found.textContent)"
        return self.driver.execute_script(script, selector)

    def text(self, selector):
        return " ".join(self.texts(selector))

    def shows(self, selector, text):
        """Waits until it does."""
        return self.until(lambda: text in self.text(selector))

    def from_the_left(self, selector):
        """The texts of some elements, in the order in which they are drawn."""
        script = """const left = (found) => found.getBoundingClientRect().left;
            return [...document.querySelectorAll(arguments[0])]
                .sort((a, b) => left(a) - left(b)).map((found) => found.textContent)"""
        return self.driver.execute_script(script, selector)

    def as_drawn(self, selector, text):
        """The characters of the element that has some text, from left to right, without the spaces."""
        script = """const found = [...document.querySelectorAll(arguments[0])]
                .find((found) => found.textContent.includes(arguments[1]));
            const nodes = document.createTreeWalker(found, NodeFilter.SHOW_TEXT);
            const range = new Range(), boxes = [];
            for (let node; (node = nodes.nextNode()); ) {
                for (let at = 0; at < node.length; at++) {
                    range.setStart(node, at), range.setEnd(node, at + 1);
                    const { left, right } = [...range.getClientRects()].findLast(({ width }) => width) ?? {};
                    if (node.data[at].trim() && right > left) boxes.push([left + right, node.data[at]]);
                }
            }
            return boxes.sort((a, b) => a[0] - b[0]).map((box) => box[1]).join("");"""
        return self.until(lambda: self.driver.execute_script(script, selector, text))

    def is_whole(self, selector):
        """Whether there are such elements, and the whole width of each is within the window."""
        script = """const all = [...document.querySelectorAll(arguments[0])];
            return all.length > 0 && all.every((found) => found.scrollWidth <= found.clientWidth + 1
                && found.getBoundingClientRect().right <= innerWidth)"""
        return self.driver.execute_script(script, selector)

    def click(self, selector, text=""):
        script = """return [...document.querySelectorAll(arguments[0])]
            .find((found) => found.textContent.includes(arguments[1]))"""

        def clicked():
            found = self.driver.execute_script(script, selector, text)
            return found and not found.click()

        self.until(clicked)

    def press(self, *keys):
        enter = library("selenium.webdriver").Keys.ENTER
        self.driver.switch_to.active_element.send_keys("".join(keys).replace("\n", enter))

    def add_word(self, word):
        self.click("#word")
        self.press(word, "\n")
        self.until(lambda: self.text("#words .chosen .word") == word and self.answer())

    def answer(self):
        """What the list says of the chosen word."""
        return self.texts("#words .chosen .labels > *")

    def open(self, label):
        self.click("#files button", label)
        self.shows("#files [aria-selected=true]", label)

    def _editor(self, script, *arguments):
        return self.driver.execute_async_script(_VIEW % script, *arguments)

    def select(self, text, skip=0, length=None):
        """Select some text in the editor, or a part of it, so that typing replaces it."""
        script = """const [text, skip, length] = arguments;
            const start = view.state.doc.toString().indexOf(text);
            if (start < 0) return false;
            view.focus();
            const selection = { anchor: start + skip, head: start + skip + (length ?? text.length) };
            view.dispatch({ selection, scrollIntoView: true });
            return true;"""
        assert self._editor(script, text, skip, length), f"the editor does not hold {text}"

    def retype(self, old, new):
        self.select(old)
        self.press(new)

    def document(self):
        return self._editor("return view.state.doc.toString();")

    def cursor(self):
        """The file that is shown, and the text of the line that the cursor is on."""
        line = self._editor("return view.state.doc.lineAt(view.state.selection.main.head).text;")
        return self.text("#files [aria-selected=true]"), line
