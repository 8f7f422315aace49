// Labels with frequency bounds, as boxes on the spectrogram that can be drawn, moved and resized.

import {addLabel, askForName, foreseeLabel, selectLabel} from "../../labels/edits.js"
import {line} from "../../labels/line.js"
import {shownName} from "../../labels/names.js"
import {timeAt} from "../../shared/axis.js"
import {fill, h} from "../../shared/dom.js"
import {drag} from "../../shared/drag.js"
import {clamp, roundedTo} from "../../shared/numbers.js"
import {inSight} from "../geometry.js"
import {heightOf, hertzAt, hertzText, lens} from "./lens.js"

const SIDES = ["n", "s", "e", "w", "ne", "nw", "se", "sw"]
const ascending = (pair) => pair.sort((a, b) => a - b)

/** `drawing()` tells whether a drag draws. Then the selected label gets a box, if it has none. */
export function boxLayer(range, drawing) {
  const element = h(".boxes")
  let dragged = null
  let repeated = false

  const heightAt = ({clientY}) => {
    const {bottom, height} = element.getBoundingClientRect()
    return (bottom - clientY) / height
  }
  const tidyTime = (time) => clamp(roundedTo(time, (range.end - range.start) / element.clientWidth), 0, line.view().duration)
  const tidyHertz = (height) => Math.min(Math.round(hertzAt(lens, height)), lens.limit)

  function boxes() {
    const {items = [], proposals = [], selected, review} = line.view()
    const current = review?.queue[review.index]
    const offered = [...proposals, ...(current && !current.verdict && !review.proposals ? [current] : [])]
    return [
      ...items.map((item) => item.id === selected && !item.band && drawing() ? {...item, band: [lens.low, lens.high]} : item),
      ...offered.map((place) => ({...place, name: place.name || review.name, offered: true})),
    ].filter(({id, band}) => band && id !== dragged?.id)
  }

  function draw() {
    const {lanes = [], selected} = line.view()
    const colours = new Map(lanes.map(({name, colour}) => [name, colour]))
    const [width, height] = [element.clientWidth, element.clientHeight]
    const x = (time) => (time - range.start) / (range.end - range.start) * width
    const y = (hertz) => (1 - heightOf(lens, hertz)) * height
    const isSelected = ({id}) => id === (dragged?.id ?? selected)
    // Boxes may share their times and differ in frequency, so only slivers are thinned out.
    const drawn = inSight([...boxes(), ...(dragged ? [dragged] : [])], x, width, (box) => isSelected(box) || x(box.end) - x(box.start) > 6)
    fill(element, drawn.map((box) => {
      const [left, right] = [box.start, box.end].map((time) => clamp(x(time), -9, width + 9))
      const [bottom, top] = box.band.map((hertz) => clamp(y(hertz), -9, height + 9))
      const roomy = right - left > 24 && bottom - top > 16
      return h(`.box${isSelected(box) ? ".selected" : ""}${box.offered ? ".offered" : ""}`, {
        "data-id": box.id, title: `${shownName(box.name)}\n${box.band.map(hertzText).join(" – ")}${box.note ? `\n${box.note}` : ""}`,
        style: `left: ${left}px; width: ${right - left}px; top: ${top}px; height: ${bottom - top}px; --colour: ${colours.get(box.name) ?? "white"}`,
      }, roomy && h("span.cut", {}, box.name), (isSelected(box) || roomy) && SIDES.map((side) => h(`.side.${side}`, {"data-side": side})))
    }))
  }

  /** Follow a drag in which `shape` gives the box, and hand the last one to `commit`. */
  function follow(down, shape, commit, click) {
    drag(down, {
      click,
      move(event) {
        dragged = shape(event)
        draw()
      },
      end() {
        const box = dragged
        dragged = null
        if (box.end > box.start && box.band[1] > box.band[0]) commit(box)
        else draw()
      },
    })
  }

  function drawNew(down, click) {
    const {active, fresh} = line.view()
    follow(down, (event) => {
      const [start, end] = ascending([down, event].map((at) => tidyTime(timeAt(range, element, at))))
      return {id: "", name: active ?? fresh, start, end, band: ascending([down, event].map((at) => tidyHertz(clamp(heightAt(at), 0, 1))))}
    }, ({id, ...box}) => addLabel(box), click)
  }

  /** With no side, the whole box moves. */
  function reshape(down, box, side, click) {
    follow(down, (event) => {
      let later = timeAt(range, element, event) - timeAt(range, element, down)
      const higher = heightAt(event) - heightAt(down)
      if (!side) later = clamp(later, -box.start, line.view().duration - box.end)
      const time = (value, at) => !side || side.includes(at) ? tidyTime(value + later) : value
      const hertz = (value, at) => !side || side.includes(at) ? tidyHertz(heightOf(lens, value) + higher) : value
      const [start, end] = ascending([time(box.start, "w"), time(box.end, "e")])
      return {...box, start, end, band: ascending([hertz(box.band[0], "s"), hertz(box.band[1], "n")])}
    }, (changed) => {
      if (box.offered) return addLabel(changed)
      line.edit("set_box", box.id, changed.start, changed.end, ...changed.band)
      foreseeLabel(box.id, changed)
    }, click)
  }

  /** Take a press on the spectrogram. If it is not `taken`, a drag is to pan and a click to do `click`. */
  function press(down, elsewhere) {
    const id = down.target.closest("[data-id]")?.dataset.id
    const box = boxes().find((each) => each.id === id)
    const {side} = down.target.dataset
    repeated = false
    const click = !box || box.offered ? elsewhere : () => repeated ? askForName(box) : selectLabel(box)
    if (box && (side || id === line.view().selected)) reshape(down, box, side, click)
    else if (drawing() || down.altKey) drawNew(down, click)
    else return {taken: false, click}
    return {taken: true}
  }
  // The first click redraws the box, so the browser reports no double click on it.
  const noteRepeat = ({detail}) => { repeated = detail === 2 }

  return {element, draw, press, noteRepeat}
}
