"""Starts a headless Chromium or Firefox that reaches no network.

Selenium drives both. WebDriver BiDi adds what it cannot do in Firefox: a page as narrow as a
phone's, the console's messages, and the requests.
"""

import json
import os
import pathlib
import shutil

import websocket
from selenium import webdriver
from selenium.webdriver.chrome.service import Service as ChromeService
from selenium.webdriver.firefox.service import Service as FirefoxService

# Where utils/install-packages puts geckodriver, which Debian does not have.
TOOLS = pathlib.Path(os.environ.get("XDG_CACHE_HOME") or pathlib.Path.home() / ".cache",
                     "eqpo/geckodriver/bin")


def find(*names):
    for name in names:
        found = shutil.which(name) or shutil.which(name, path=TOOLS)
        if found:
            return found
    raise RuntimeError(f"{names[0]} is not on the PATH; utils/install-packages browser has it")


def chromium():
    options = webdriver.ChromeOptions()
    options.binary_location = find("chromium", "chromium-browser", "google-chrome")
    for flag in ("headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync",
                 "disable-background-networking", "disable-component-update",
                 "disable-dev-shm-usage", "host-resolver-rules=MAP * ~NOTFOUND"):
        options.add_argument("--" + flag)
    if os.geteuid() == 0:
        # It refuses to start as root otherwise.
        options.add_argument("--no-sandbox")
    options.set_capability("webSocketUrl", True)
    return webdriver.Chrome(service=ChromeService(find("chromedriver"), log_path=os.devnull),
                            options=options)


def firefox():
    options = webdriver.FirefoxOptions()
    options.binary_location = find("firefox-esr", "firefox")
    options.add_argument("-headless")
    options.set_preference("network.dns.disabled", True)
    options.set_preference("general.smoothScroll", False)
    options.set_capability("webSocketUrl", True)
    return webdriver.Firefox(service=FirefoxService(find("geckodriver"), log_path=os.devnull),
                             options=options)


class Browser:
    def __init__(self, start):
        self.driver = start()
        self.socket = websocket.create_connection(self.driver.capabilities["webSocketUrl"],
                                                  timeout=120, suppress_origin=True)
        self.events = []
        self.send("session.subscribe", events=["log.entryAdded", "network.beforeRequestSent"],
                  contexts=[self.driver.current_window_handle])

    def quit(self):
        self.socket.close()
        self.driver.quit()

    def send(self, method, **parameters):
        self.socket.send(json.dumps({"id": 1, "method": method, "params": parameters}))
        while (message := json.loads(self.socket.recv()))["type"] == "event":
            self.events.append(message["params"])
        if message["type"] != "success":
            raise RuntimeError(message)

    def resize(self, width, height):
        self.send("browsingContext.setViewport", context=self.driver.current_window_handle,
                  viewport={"width": width, "height": height})

    def take_logs(self):
        """Gives the console's messages and the requested URLs since the last call."""
        self.send("session.status")
        events, self.events = self.events, []
        return ([event["text"] for event in events if "text" in event],
                [event["request"]["url"] for event in events if "request" in event])
