"""The report in real browsers. It needs the packages of utils/install-packages browser."""

import csv
import pathlib
import re
import shutil
import subprocess
import sys
import tempfile
import unittest

import pandas
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.actions.action_builder import ActionBuilder
from selenium.webdriver.common.actions.pointer_input import PointerInput
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select, WebDriverWait

import browser

sys.path.append(str(pathlib.Path(__file__).parents[1] / "programs"))
from support import BIN, read_rows  # noqa: E402

NAMES = ["</script><b>x</b>", "<img src=x onerror=alert(1)>", "<!--", "a&amp;\"'\\"]
FILE = "<b id=marked>" + "long" * 12 + ".csv"
PROTOCOLS = "eqpo,aodv,olsr,dsdv,olsr-quick,eqpo:exact,eqpo-local,ideal"
SHORT = ["--start=6", "--stop=10", "--drain=1"]
# It takes the place of the recorded one, which may well have a single route.
FRONT = """\
protocol,event,time_s,kind,head,source,destination,dscp,objectives,route,ber,loss_db,hops,\
loss_chance,delay_ms,energy_mj
eqpo,1,7,front,12,1,12,,measured,1>2>9>4>12,0.01,115,4,0.1,3,4
eqpo,1,7,front,12,1,12,,measured,1>5>12,0.03,118,2,0.3,1,9
eqpo,1,7,front,12,1,12,,measured,1>7>3>12,0.02,116,3,0.2,2,6
eqpo,2,7.5,choice,12,1,12,0,,1>7>3>12,0.02,116,3,0.2,2.1,6.2
eqpo,3,9,front,12,1,12,,measured,1>5>12,0.03,118,2,0.3,1.1,9
eqpo,3,9,front,12,1,12,,measured,1>7>3>12,0.02,116,3,0.2,2.2,6
"""
# These take the place of a second protocol's packets, so that there are losses to go through.
PACKETS = """\
olsr,1,6.5,in_time,2,1>5>12,0>1>2
olsr,1,7,mac_retries,,1>5,0>40
olsr,1,8,in_time,2,1>5>12,0>1>2
olsr,1,9.5,no_route,,1,0
"""
# These have the node on mains sleep.
RADIOS = "eqpo,1,5,,,1\neqpo,1,8,,0.75,1\neqpo,1,11,,0,1\n"

OVERFLOWING = """
    document.querySelectorAll('details').forEach(details => details.open = true);
    const width = document.documentElement.clientWidth;
    return [...document.querySelectorAll('html, body, body *')].filter(element =>
        element instanceof HTMLElement && element.tagName !== 'SELECT' &&
        (element.getBoundingClientRect().right > width + 1 ||
         (element.clientWidth > 0 && element.scrollWidth > element.clientWidth + 1)))
        .map(element => element.outerHTML.slice(0, 80));"""


def call(folder, program, *options):
    subprocess.run([BIN / program, *options], cwd=folder, check=True, stdout=subprocess.DEVNULL)


def setUpModule():
    temporary = tempfile.TemporaryDirectory()
    unittest.addModuleCleanup(temporary.cleanup)
    folder = PageChecks.folder = pathlib.Path(temporary.name)
    with open(folder / FILE, "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([["id", "x", "y"]] + [
            [name, 150 * i, 40 * (i % 2)] for i, name in enumerate(NAMES)])
    (folder / "batteries.csv").write_text("id,x,y,battery\na,0,0,mains\nb,30,30,7\nc,60,0,20\n")
    for name, options in {
            "moving": ["--nodes=12", "--speed=10", "--protocols=eqpo,olsr", "--runs=2"],
            "batteries": ["--positions=batteries.csv", "--protocols=eqpo,olsr", "--runs=1"],
            "names": ["--scenario=classic", "--sweep=positions=" + FILE, "--flow-count=2",
                      "--sweep=size=64,512", "--protocols=" + PROTOCOLS, "--runs=1"]}.items():
        call(folder, "eqpo-compare", *SHORT, *options, "--output=" + name)
    (folder / "moving/replay/routes.csv").write_text(FRONT)
    shutil.copytree(folder / "moving", folder / "lossy")
    packets = folder / "lossy/replay/packets.csv"
    packets.write_text(re.sub("(?m)^olsr,.*\n", "", packets.read_text()) + PACKETS)
    radios = folder / "batteries/replay/radios.csv"
    radios.write_text(radios.read_text() + RADIOS)
    for name in ("moving", "names", "lossy", "batteries"):
        call(folder, "eqpo-report", "--input=" + name)
    call(folder, "eqpo-report", "--input=moving,names", "--output=both")


class PageChecks:
    """What must hold in each browser."""

    @classmethod
    def setUpClass(cls):
        cls.browser = browser.Browser(cls.start)
        cls.addClassCleanup(cls.browser.quit)
        cls.driver = cls.browser.driver

    def open(self, name, width=1300, height=800):
        # Loading the same address again would keep the replay's state.
        self.driver.get("about:blank")
        self.browser.resize(width, height)
        self.driver.get((self.folder / name / "report.html").as_uri())

    def open_replay(self, name, *size):
        self.open(name, *size)
        self.driver.execute_script("arguments[0].scrollIntoView({block: 'center'})",
                                   self.one(".stage"))

    def tearDown(self):
        messages, urls = self.browser.take_logs()
        self.assertEqual(messages, [])
        self.assertEqual([url for url in urls
                          if not re.match(r"data:|about:blank|file:.*/report\.html(#|$)", url)], [])

    def tap(self, element):
        actions = ActionBuilder(self.driver, mouse=PointerInput("touch", "finger"))
        actions.pointer_action.move_to(element).pointer_down().pointer_up()
        actions.perform()

    def wait_for(self, condition):
        WebDriverWait(self.driver, 60, 0.05).until(lambda _: condition())

    def marked(self):
        """Gives the route that the list marks, having checked that the plot and the map agree."""
        time = float(self.one(".time").get_property("value"))
        rows = self.all(".routes [aria-selected=true] span")
        self.assertEqual(len(self.all(".front .hot")), len(rows))
        route = [node for row in rows for node in row.get_attribute("textContent").split(" › ")]
        self.assert_at(self.one(".map .pointed").get_attribute("d"), route, time)
        return ">".join(route)

    def all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def one(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def top_of(self, element):
        return self.driver.execute_script("return arguments[0].getBoundingClientRect().y", element)

    def record(self, table, protocol="eqpo"):
        return [row for row in read_rows(self.folder / f"moving/replay/{table}.csv")
                if row["protocol"] == protocol]

    def slide_to(self, time):
        self.driver.execute_script(
            "arguments[0].value = arguments[1]; arguments[0].dispatchEvent(new Event('input'))",
            self.one(".time"), time)

    def assert_at(self, drawn, nodes, time):
        """The numbers in an attribute are the places at which the record has those nodes."""
        numbers = [float(number) for number in re.findall(r"-?[\d.]+(?:e-?\d+)?", drawn)]
        self.assertEqual(len(numbers), 2 * len(nodes))
        for node, x, y in zip(nodes, numbers[::2], numbers[1::2]):
            move = [{name: float(row[name]) for name in ("time_s", "x", "y", "vx", "vy")}
                    for row in self.record("moves")
                    if row["node"] == node and float(row["time_s"]) <= time][-1]
            since = time - move["time_s"]
            self.assertAlmostEqual(x, move["x"] + since * move["vx"], delta=0.01)
            self.assertAlmostEqual(-y, move["y"] + since * move["vy"], delta=0.01)

    def test_the_first_screen_has_the_answer(self):
        self.open("moving")
        for selector in (".subject", ".verdict p", "figure", "table"):
            box = self.one("header " + selector).rect
            self.assertTrue(0 < box["height"] <= 800 - box["y"], selector)
        self.assertIn("within 150 ms", self.one("header table").text)
        self.open("names")
        self.assertIn("ideal is a bound", self.one("header .subject").text)

    def assert_seen(self, script, words):
        """What a script of the page does reaches the logs that tearDown() checks."""
        self.open("moving")
        self.driver.execute_script(
            "document.body.appendChild(document.createElement('script')).text = arguments[0]",
            script)
        self.wait_for(lambda: words in str(self.browser.take_logs()))

    def test_the_replay_shows_charge_sleep_and_death(self):
        self.open_replay("moving")
        self.assertFalse(self.one(".key .radio").is_displayed())
        self.open_replay("batteries")
        self.assertTrue(self.one(".key .radio").is_displayed())

        def lengths(layer):
            path = self.one(f".map .{layer}").get_attribute("d")
            return [float(length) for length in re.findall(r"h([\d.]+)", path)]

        # An idle radio draws 0.82 W, and so empties 7 J in 8.5 s.
        for time, titles, charges, asleep in (
                (6.2, ["a, asleep 75% of the time", "b, 27% charge", "c, 75% charge"],
                 [0.27, 0.75], [0.75]),
                (9, ["a", "b, battery empty", "c, 63% charge"], [0.63], [])):
            self.slide_to(time)
            self.assertEqual([title.get_attribute("textContent")
                              for title in self.all(".map:first-child .node title")], titles)
            full = lengths("gauges")[0]
            self.assertEqual([round(length / full, 2) for length in lengths("charge")], charges)
            self.assertEqual([round(length / full, 2) for length in lengths("asleep")], asleep)
            dead = 2 - len(charges)
            self.assertEqual(len(self.all(".map:first-child .dead")), dead)
            self.assertIn(f"{dead} of 2 batteries empty", self.one(".tally").text)

    def test_an_error_would_be_seen(self):
        self.assert_seen("missing()", "missing is not defined")

    def test_navigation_leads_to_each_topic(self):
        for name in ("moving", "both"):
            self.open(name)
            self.assertGreaterEqual(len(self.all("nav a")), 8)
            # The last topic is too short to reach the top.
            for link in self.all("nav a")[:-2]:
                self.driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", link)
                link.click()
                target, = self.all("#" + link.get_attribute("href").split("#")[1])
                self.assertTrue(0 <= self.top_of(target) < 60, link.text)
            for href in self.driver.execute_script(
                    "return [...document.querySelectorAll('.files a')].map("
                    "link => link.getAttribute('href'))"):
                self.assertTrue((self.folder / name / href).is_file(), href)

    def test_the_slider_moves_the_nodes_to_where_the_record_has_them(self):
        self.open("moving")
        on_screen = []
        for time in (6.5, 10.25):
            self.slide_to(time)
            dots = self.all(".map:first-child .node")
            self.assert_at(" ".join(dot.get_dom_attribute(axis) for dot in dots
                                    for axis in ("cx", "cy")),
                           [str(number) for number in range(1, 13)], time)
            on_screen.append(dots[3].rect)
        self.assertNotEqual(*on_screen)
        # By now all packets have been sent.
        for tally, protocol in zip(self.all(".tally"), ("eqpo", "olsr"), strict=True):
            run = next(row for row in read_rows(self.folder / "moving/runs.csv")
                       if row["protocol"] == protocol)
            self.assertIn(f"{run['offered']} sent so far: {run['in_time']} within 150 ms",
                          tally.text)

    def test_it_plays_and_pauses(self):
        self.open("moving")
        self.slide_to(6)
        self.one(".play").click()
        self.wait_for(lambda: self.one(".clock").text != "6.00 s")
        self.slide_to(6)
        self.one(".play").click()
        paused = self.one(".clock").text
        self.driver.execute_async_script("setTimeout(arguments[0], 300)")
        self.assertEqual([self.one(".clock").text, self.one(".play").text], [paused, "Play"])
        Select(self.one(".second")).select_by_visible_text("nothing")
        self.assertEqual([title.text for title in self.all(".map h4")], ["eqpo"])

    def test_pointing_at_the_front_draws_that_route(self):
        self.open("moving")
        self.driver.execute_script("arguments[0].scrollIntoView()", self.one("#replay"))
        self.slide_to(6.9)
        self.assertEqual(self.all(".front .route"), [])
        self.slide_to(8)
        self.assertIn("Expected delay (ms)", self.one(".front svg").text)
        dots = sorted(self.all(".front .route"), key=lambda dot: dot.rect["x"])
        for axis in ("cx", "cy"):
            self.assertEqual(self.one(".front .ring").get_dom_attribute(axis),
                             dots[1].get_dom_attribute(axis))
        self.assert_at(self.one(".map .chosen").get_attribute("d"), ["1", "7", "3", "12"], 8)
        for dot, route in zip(dots, ("1>5>12", "1>7>3>12", "1>2>9>4>12"), strict=True):
            ActionChains(self.driver).move_to_element(dot).perform()
            self.assert_at(self.one(".map .pointed").get_attribute("d"), route.split(">"), 8)
        ActionChains(self.driver).move_to_element(self.one(".clock")).perform()
        self.assertEqual(self.one(".map .pointed").get_attribute("d"), "")

    def test_the_plot_the_list_and_the_map_mark_one_route(self):
        self.open_replay("moving")
        self.slide_to(8)
        self.assertIn("retransmission probability 0.3", self.one(".routes").text)
        self.all(".routes > div")[0].click()
        self.assertEqual(self.marked(), "1>5>12")
        self.all(".front .route")[2].click()
        ActionChains(self.driver).move_to_element(self.one(".clock")).perform()
        self.assertEqual(self.marked(), "1>2>9>4>12")
        self.one(".routes").send_keys(Keys.ARROW_UP)
        self.assertEqual(self.marked(), "1>7>3>12")
        self.tap(self.all(".front .route")[0])
        self.wait_for(lambda: self.all(".routes > div:first-child[aria-selected=true]"))
        self.assertEqual(self.marked(), "1>5>12")

    def test_a_new_front_keeps_the_focus_and_the_route(self):
        self.open_replay("moving")
        self.slide_to(8)
        self.one(".routes").send_keys(Keys.ARROW_DOWN)
        for time, route in [(9.5, "1>5>12"), (6.5, ""), (8, "1>5>12")]:
            self.slide_to(time)
            self.assertEqual(self.driver.switch_to.active_element, self.one(".routes"))
            self.assertEqual(self.marked(), route)

    def test_an_arrow_key_moves_the_time_visibly(self):
        self.open_replay("moving")
        self.slide_to(8)
        self.one(".time").send_keys(Keys.ARROW_RIGHT, Keys.ARROW_RIGHT, Keys.ARROW_LEFT)
        self.assertEqual(self.one(".clock").text, "8.25 s")

    def assert_loss(self, clock, node, words):
        self.wait_for(lambda: self.one(".clock").text == clock)
        self.assertRegex(self.one(".map + .map .story").text, f"at node {node} .*{words}")
        self.assertIn(words, Select(self.one(".map + .map .losses")).first_selected_option.text)
        self.assert_at(self.one(".map + .map .picked").get_attribute("d").split("m")[0], [node],
                       float(clock[:-2]))

    def test_it_goes_from_loss_to_loss(self):
        self.open_replay("lossy")
        self.slide_to(6)
        self.one(".map + .map .next").click()
        self.assert_loss("7.04 s", "5", "no attempt")
        self.driver.switch_to.active_element.send_keys(Keys.ENTER, Keys.ENTER)
        self.assert_loss("9.50 s", "1", "no route")
        self.tap(self.one(".map + .map .previous"))
        self.assert_loss("7.04 s", "5", "no attempt")
        Select(self.one(".map + .map .losses")).select_by_index(2)
        self.assert_loss("9.50 s", "1", "no route")
        # The record runs from 5 s to 11 s.
        strip = self.one(".map + .map .strip")
        ActionChains(self.driver).move_to_element_with_offset(
            strip, round(-strip.rect["width"] / 6), 0).click().perform()
        self.assert_loss("7.04 s", "5", "no attempt")
        self.slide_to(8)
        self.assertEqual([self.one(".map + .map .story").text,
                          self.one(".map + .map .picked").get_attribute("d"),
                          Select(self.one(".map + .map .losses")).first_selected_option.text],
                         ["", "", "2 lost"])

    def test_back_returns_to_what_was_shown(self):
        def shown():
            return ([self.one(name).get_property("value")
                     for name in (".time", ".first", ".second", ".flow", ".speed")],
                    [element.text for element in self.all(".clock, .map h4, .tally")],
                    [dot.get_attribute("class") for dot in self.all(".map .node")])

        self.open_replay("names")
        fresh = shown()
        for name, text in [(".first", "dsdv"), (".second", "ideal"), (".speed", "4 times")]:
            Select(self.one(name)).select_by_visible_text(text)
        Select(self.one(".flow")).select_by_index(1)
        self.one(".time").send_keys(Keys.ARROW_RIGHT)
        before = shown()
        self.assertNotEqual(before, fresh)
        self.driver.get((self.folder / "moving/report.html").as_uri())
        self.driver.back()
        self.assertEqual(shown(), before)
        self.driver.refresh()
        self.assertEqual(shown(), before)

    def test_a_phone_shows_the_slider_and_two_maps_at_once(self):
        for name in ("lossy", "names"):
            self.open(name, 360, 640)
            self.driver.execute_script("arguments[0].scrollIntoView()", self.one(".transport"))
            self.assertEqual(len(self.all(".field")), 2)
            for element in self.all(".time, .field, .strip, .next, .tally"):
                self.assertTrue(-1 <= self.top_of(element) <= 640 - element.rect["height"], name)
            for field in self.all(".field"):
                self.assertGreaterEqual(field.rect["height"], 150)

    def test_nothing_overflows(self):
        for name in ("moving", "names", "both"):
            for width in (400, 1300):
                self.open(name, width)
                self.assertEqual(self.driver.execute_script(OVERFLOWING), [], (name, width))
        self.driver.execute_script("document.querySelector('.many td').style.minWidth = '2000px'")
        self.assertNotEqual(self.driver.execute_script(OVERFLOWING), [])

    def test_names_with_markup_stay_text(self):
        self.open("names")
        self.assertEqual([label.get_attribute("textContent")
                          for label in self.all(".map:first-child .name")], NAMES)
        self.assertIn(FILE, self.one("header table").text)
        self.assertEqual(self.all("b, img:not([src^='data:'])"), [])
        self.assertTrue(self.driver.execute_script(
            "return [...document.images].every(image => image.naturalWidth > 0)"))

    def test_pandas_reads_the_numbers_of_the_page(self):
        self.open("moving")
        summary = pandas.read_csv(self.folder / "moving/summary.csv")
        means = summary.pivot(index="protocol", columns="metric", values="mean")
        runs = pandas.read_csv(self.folder / "moving/runs.csv").groupby("protocol")
        for column in ("delay_mean_ms", "control_bytes", "tx_energy_j", "delivered"):
            pandas.testing.assert_series_equal(means[column], runs[column].mean(), rtol=1e-7)
        self.assertEqual(self.one("header td.number").text.split()[0],
                         f"{means.in_time_percent['eqpo']:.1f}")


class ChromiumTest(PageChecks, unittest.TestCase):
    start = staticmethod(browser.chromium)

    # Firefox does not report every request, so that check rests on Chromium.
    def test_a_request_would_be_seen(self):
        self.assert_seen("new Image().src = 'unseen.png'", "unseen.png")


class FirefoxTest(PageChecks, unittest.TestCase):
    start = staticmethod(browser.firefox)


if __name__ == "__main__":
    unittest.main()
