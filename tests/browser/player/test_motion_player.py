import io

import numpy as np
from PIL import Image, ImageColor
from playwright.sync_api import expect

import lama
from lama.recording import Motion
from lama_app.state.palette import motif_colour
from tests.browser.driving import played

JOINTS = ("hips", "head", "lhand", "rhand", "<b>foot</b>")
RAISE = lama.Motif(20, (0, 40, 80), ("rhand_y",), 1.0)


def take(up=1, parents=(-1, 0, 1, 1, 0), gap=slice(0)):
    """A figure whose right hand rises through every 20 frames."""
    rest = [[0, 1, 0], [0, 1.7, 0], [0.5, 1, 0], [-0.5, 0.5, 0], [0, 0, 0.1]]
    positions = np.tile(rest, (100, 1, 1))
    positions[:, 3, 1] += np.arange(100) % 20 / 15
    positions[gap, 3] = np.nan
    motion = Motion(JOINTS, parents, np.roll(positions, up - 1, axis=2), up)
    return lama.Recording(np.zeros((1, 100)), ("rhand_y",), 20.0, motion=motion)


def coloured(page):
    """The rows and columns of the pixels that have the motif's colour."""
    pixels = np.asarray(Image.open(io.BytesIO(page.locator("canvas").screenshot())).convert("RGB"))
    return np.argwhere((pixels == ImageColor.getrgb(motif_colour(0))).all(axis=2))


def show(stage, recording):
    with stage.page.expect_response("**/media/*"):
        stage.show(recording, RAISE)
    expect(stage.page.locator("canvas")).not_to_have_attribute("aria-busy", "true")


def seek(page, time):
    page.evaluate("time => dispatchEvent(new CustomEvent('lama:seek', {detail: {time}}))", time)


def test_the_motifs_joint_follows_the_playhead_whichever_axis_is_up(stage, page):
    for up in (1, 2):
        show(stage, take(up, parents=(-1,) * 5))
        seek(page, 2.0)
        low = coloured(page).mean(axis=0)
        seek(page, 2.9)
        high = coloured(page).mean(axis=0)
        assert low[0] - high[0] > 150
        # It faces the viewer, so its right hand is on the left.
        assert high[1] < 340
    expect(page.locator(".legend")).to_have_text("rhand")


def test_a_marker_in_a_gap_is_left_out(stage, page):
    show(stage, take(parents=(-1,) * 5, gap=slice(50, 55)))
    seek(page, 2.0)
    assert 10 < len(coloured(page)) < 200
    seek(page, 2.6)
    assert len(coloured(page)) == 0


def test_the_figure_turns_by_mouse_and_by_keyboard(stage, page):
    show(stage, take())
    home = coloured(page)
    page.mouse.move(200, 250)
    page.mouse.down()
    page.mouse.move(480, 250, steps=4)
    page.mouse.up()
    assert coloured(page)[:, 1].mean() > 360 > home[:, 1].mean()
    page.keyboard.press("Home")
    np.testing.assert_array_equal(coloured(page), home)
    page.keyboard.press("ArrowLeft")
    assert not np.array_equal(coloured(page), home)


def test_side_by_side_plays_every_occurrence_at_once(stage, page):
    show(stage, take())
    page.get_by_role("button", name="Side by side").click()
    assert played(page) == [[(0, 1)]]
    page.wait_for_function("!listener.playhead.playing")
    seek(page, 0.9)
    pixels = coloured(page)
    hands = [pixels[(pixels[:, 1] // 240 == i) & (pixels[:, 0] > 20), 0].min() for i in range(3)]
    assert max(hands) - min(hands) <= 1
    page.mouse.click(600, 250)
    assert played(page, 2)[1] == [(4, 5)]
