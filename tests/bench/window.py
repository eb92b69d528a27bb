"""The real window, watched from outside: keys go in through the X server, and pixels come back from it."""

import os
import signal
import statistics
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from directory import OWNER, PASSWORD, Directory
from report import compare, figure, seconds
from Xlib import XK, X
from Xlib.display import Display
from Xlib.ext.xtest import fake_input

# The names in the first rows of the People screen: left, top, width, height.
NAMES = (300, 290, 140, 100)
LAUNCHES = 7
TYPED = ["holm", "vera t", "n4711", "kwame", "stad", "rin ash", "dahl", "n99"]
KEY_NAMES = {" ": "space", "\t": "Tab", "\n": "Return", ".": "period", "/": "slash"}


class Screen:
    def __init__(self) -> None:
        self.display = Display()
        self.root = self.display.screen().root

    def pixels(self) -> bytes:
        return bytes(self.root.get_image(*NAMES, X.ZPixmap, 0xFFFFFFFF).data)

    def settle(self, quiet: float, every: float) -> tuple[float, bytes]:
        """When the pixels last changed before they stayed the same for `quiet` seconds, and what they are."""
        changed, shown = time.perf_counter(), self.pixels()
        while time.perf_counter() < changed + quiet:
            time.sleep(every)
            if (now := self.pixels()) != shown:
                changed, shown = time.perf_counter(), now
        return changed, shown

    def wait_for(self, wanted: bytes) -> None:
        deadline = time.perf_counter() + 60
        while self.pixels() != wanted:
            if time.perf_counter() > deadline:
                raise RuntimeError("The window did not show what it showed before.")
            time.sleep(0.01)

    def focus(self) -> None:
        """No window manager runs here to do it."""
        shown = [child for child in self.root.query_tree().children if child.get_attributes().map_state == X.IsViewable]
        max(shown, key=lambda child: child.get_geometry().width).set_input_focus(X.RevertToParent, X.CurrentTime)

    def press(self, *names: str) -> None:
        codes = [self.display.keysym_to_keycode(XK.string_to_keysym(name)) for name in names]
        for kind, order in ((X.KeyPress, codes), (X.KeyRelease, codes[::-1])):
            for code in order:
                fake_input(self.display, kind, code)
        self.display.sync()

    def type(self, text: str) -> None:
        for character in text:
            self.press(*(["Shift_L", "at"] if character == "@" else [KEY_NAMES.get(character, character)]))
            time.sleep(0.03)


@contextmanager
def running(home: Path, *command: str) -> Iterator[None]:
    homes = {f"XDG_{kind}_HOME": str(home / kind.lower()) for kind in ("DATA", "CONFIG", "STATE", "CACHE")}
    app = subprocess.Popen(command, env={**os.environ, **homes}, stderr=subprocess.DEVNULL, start_new_session=True)
    try:
        yield
    finally:
        os.killpg(app.pid, signal.SIGKILL)
        app.wait()
        time.sleep(0.5)


def sign_in_and_open_people(screen: Screen, patience: float) -> None:
    screen.settle(patience, 0.1)
    screen.focus()
    # Past the button that shows the password lies "Stay signed in".
    screen.type(f"{OWNER}\t{PASSWORD}\t\t \t\n")
    screen.settle(patience, 0.1)
    screen.press("Control_L", "k")
    time.sleep(1)
    screen.type("people\n")


def keystrokes(screen: Screen, quiet: float) -> list[float]:
    """Each search is new, so none is answered from the page's cache. Keys that leave these rows alone do not count."""
    times = []
    screen.type("/")
    for text in TYPED:
        for character in text:
            before, start = screen.pixels(), time.perf_counter()
            screen.press(KEY_NAMES.get(character, character))
            changed, shown = screen.settle(quiet, 0.002)
            times += [changed - start] * (shown != before)
        screen.press("Escape")
        screen.settle(quiet, 0.05)
    if len(times) < len(TYPED):
        raise RuntimeError("Typing changed nothing, so the window does not show the list of people.")
    return times


def window(directory: Directory) -> None:
    screen, patience = Screen(), 4 + directory.size / 100_000
    homes = {program: directory.folder / program for program in ("empty-window", "rolebook-desktop")}
    with running(homes["empty-window"], "empty-window"):
        ready = {"empty-window": screen.settle(4, 0.1)[1]}
    with running(homes["rolebook-desktop"], "rolebook-desktop", directory.location):
        sign_in_and_open_people(screen, patience)
        ready["rolebook-desktop"] = screen.settle(patience, 0.1)[1]
        typing = keystrokes(screen, 0.5)

    if len(set(ready["empty-window"])) == 1:
        raise RuntimeError("The empty window's command was not answered.")

    times: dict[str, list[float]] = {program: [] for program in homes}
    for _ in range(LAUNCHES):
        for program, home in homes.items():
            if screen.pixels() == ready[program]:
                raise RuntimeError(f"{program} showed nothing.")
            start = time.perf_counter()
            with running(home, program):
                screen.wait_for(ready[program])
                times[program].append(time.perf_counter() - start)
    empty, ours = map(statistics.median, times.values())
    compare("Launch to the list of people", ours, empty, "an empty Tauri window")
    figure(f"Keystroke to painted results, median of {len(typing)}", seconds(statistics.median(typing)))
    figure("Keystroke to painted results, slowest", seconds(max(typing)))
