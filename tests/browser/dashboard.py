"""Where things are on the page, and what its figures hold."""

import re

import numpy as np

_MODEL = "Bokeh.documents[0].get_model_by_name(name)"


def answered(page):
    """Wait until the page shows the first outcome of all that it has sent, and no older state."""
    page.wait_for_function("listener.answers >= listener.sent")


def settled(page, name=None):
    """Wait until this recording is open and neither a search nor a curve is running."""
    if name:
        page.get_by_role("heading", name=name).wait_for()
    answered(page)
    page.get_by_text(re.compile(r"\d motifs? found$")).wait_for()


def searched(page):
    """Wait until the search has ended. Before that, each new motif moves the lanes below it."""
    page.get_by_text(re.compile(r"\d motifs? found$|^Drawing the |^Trying each f")).wait_for()


def set_field(page, label, value):
    field = page.get_by_label(label, exact=True)
    field.fill(str(value))
    field.press("Enter")


def lines(page, name):
    """The (x, y) arrays of each line of a named data source."""
    data = page.evaluate(
        f"name => ['xs', 'ys'].map(key => {_MODEL}.data[key].map(line => Array.from(line)))", name
    )
    return [(np.array(x), np.array(y, dtype=float)) for x, y in zip(*data, strict=True)]


def view(page):
    """The timeline's start and end."""
    return tuple(page.evaluate(f"name => [{_MODEL}.start, {_MODEL}.end]", "view"))


def strip_point(page, strip, time, height=0.5):
    """The pixel of a time, at a share of a strip's height."""
    box = page.locator(f"[data-strip={strip}] > .plot").bounding_box()
    start, end = view(page)
    along = (time - start) / (end - start)
    return box["x"] + box["width"] * along, box["y"] + box["height"] * height


def curve_point(page, name, x):
    """The pixel of an x on a curve, halfway up, once Bokeh has laid out the latest data."""
    return page.evaluate(
        f"""async ([name, x]) => {{
            for (const _ of [1, 2]) await new Promise(requestAnimationFrame)
            const plot = Bokeh.index.find_one({_MODEL})
            const {{left, top, height}} = plot.el.getBoundingClientRect()
            return [left + plot.frame.x_scale.compute(x), top + height / 2]
        }}""",
        [name, x],
    )


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=4)
    page.mouse.up()


def export(page, name):
    page.get_by_role("button", name="Export", exact=True).click()
    with page.expect_download() as download:
        page.get_by_role("menuitem", name=name).click()
    return download.value
