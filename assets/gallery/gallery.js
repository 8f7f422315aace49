// The Gallery tab: the occurrences of the motif or of a name, with the strangers first.
// Only the tiles in sight exist.

import {judged} from "../labels/edits.js"
import {line} from "../labels/line.js"
import {shownName} from "../labels/names.js"
import {isShown} from "../shared/browser.js"
import {act, listen} from "../shared/component.js"
import {fill, h} from "../shared/dom.js"
import {drag} from "../shared/drag.js"
import {clamp, counted, percent} from "../shared/numbers.js"
import {motifs} from "../timeline/motifs.js"
import {TILE, columnsIn, ordered, strangeBelow, tileBox, tilesBetween} from "./grid.js"
import {pictureStore} from "./pictures.js"

const ORDERS = {unlike: "Least alike first", alike: "Most alike first", time: "In order of time"}
const NARROWEST = 0.3

/** The places of the name, or with null, of the motif. Their ids last as long as their bounds. */
function subjectOf(name) {
  const {items = [], lanes = []} = line.view()
  if (name != null) {
    const colour = lanes.find((lane) => lane.name === name)?.colour
    return {title: `“${name}”`, colour, places: items.filter((item) => item.name === name)}
  }
  const places = motifs.shown?.spans.map(([start, end], index) => ({id: `${start} ${end}`, index, start, end}))
  return {title: motifs.shown?.name, colour: motifs.shown?.colour, places: places ?? []}
}

/** The band that holds all the places, if each has one. */
function commonBand(places) {
  if (!places.length || !places.every(({band}) => band)) return null
  const [low, high] = [Math.min(...places.map(({band}) => band[0])), Math.max(...places.map(({band}) => band[1]))]
  return [low - (high - low) / 8, high + (high - low) / 8]
}

export function render({model}) {
  const pictures = pictureStore(model, drawTiles)
  const tiles = new Map()
  const selected = new Set()
  let [name, subject, places] = [null, subjectOf(null), []]
  let [request, weighed, likeness] = [0, {key: "", ids: []}, new Map()]
  let [anchor, strange, longest, band, choices] = [0, -Infinity, 1, null, ""]

  const which = h("select", {"aria-label": "Show", onchange: () => show(JSON.parse(which.value))})
  const order = h("select", {"aria-label": "Order", onchange: () => show(name)},
    Object.entries(ORDERS).map(([value, text]) => h("option", {value}, text)))
  const status = h("p.muted.small.cut", {role: "status"})
  const reject = h("button", {onclick: rejectSelected}, "Reject", h("kbd", {"aria-hidden": "true"}, "X"))
  const known = h("datalist", {id: "known"})
  const naming = h("input", {type: "text", list: "known", maxlength: 200, "aria-label": "Name for the selected", onkeydown: nameSelected})
  const lasso = h(".lasso", {hidden: true})
  const sheet = h(".sheet", {}, lasso)
  const empty = h("p.empty.muted", {}, "There is no motif to show yet.")
  const scroller = h(".scroller", {
    role: "listbox", "aria-label": "Places", "aria-multiselectable": "true", tabindex: 0, "data-own-keys": "Delete Backspace Escape",
    onscroll: drawTiles, onkeydown,
  }, sheet, empty)
  const root = h(".gallery", {}, h(".tools", {}, which, order, status, h(".row", {}, reject, naming), known), scroller)
  const columns = () => columnsIn(sheet.clientWidth)
  const chosen = () => places.filter(({id}) => selected.has(id))

  function show(wanted) {
    name = wanted
    scroller.scrollTop = anchor = 0
    draw()
  }

  function weigh() {
    const asked = subject.places.map(({start, end, band}) => [start, end, ...band ?? []])
    const key = JSON.stringify([line.view().recording, name == null, asked])
    if (key === weighed.key || !asked.length) return
    weighed = {key, ids: subject.places.map(({id}) => id)}
    act(model, "likeness", ++request, name == null, asked)
  }
  model.on("likeness", () => {
    if (model.likeness.request !== request) return
    if (model.likeness.cancelled) weighed.key = ""
    else likeness = new Map(model.likeness.values?.map((value, at) => [weighed.ids[at], value]))
    draw()
  })

  function draw() {
    const {lanes, recording} = line.view()
    if (!recording || !isShown(root)) return
    const named = lanes.filter(({count}) => count)
    if (!named.some((lane) => lane.name === name)) name = motifs.shown ? null : named[0]?.name ?? null
    const options = [[null, motifs.shown?.name ?? "The motif"], ...named.map((lane) => [lane.name, `Labels “${shownName(lane.name)}”`])]
    if (JSON.stringify(options) !== choices) {
      choices = JSON.stringify(options)
      fill(which, options.map(([value, text]) => h("option", {value: JSON.stringify(value)}, text)))
      fill(known, named.map((lane) => h("option", {value: lane.name})))
    }
    which.value = JSON.stringify(name)
    const before = subject.title
    subject = subjectOf(name)
    if (subject.title !== before) scroller.scrollTop = anchor = 0
    weigh()
    places = ordered(subject.places.map((place) => ({...place, likeness: likeness.get(place.id)})), order.value)
    const ids = new Set(places.map(({id}) => id))
    selected.forEach((id) => ids.has(id) || selected.delete(id))
    strange = strangeBelow(places.map((place) => place.likeness).filter((value) => value != null))
    // One scale of time for all, so that a place that is too short or too long shows.
    longest = places.map(({start, end}) => end - start).sort((a, b) => a - b)[Math.floor(0.9 * places.length)] || 1
    band = commonBand(places)
    empty.hidden = places.length > 0
    drawTiles()
  }

  function drawTools() {
    const problem = model.likeness.problem ?? pictures.problem()
    const channels = model.state.channels?.length ? ` in ${model.state.channels.join(", ")}` : ""
    status.textContent = status.title = selected.size
      ? `${selected.size.toLocaleString("en")} of ${places.length.toLocaleString("en")} selected`
      : problem || `${counted(places.length, name == null ? "occurrence" : "label")}${channels}`
    reject.disabled = naming.disabled = !selected.size
    reject.title = name == null ? "Drop the selected occurrences from the motif" : "Remove the selected labels, and never offer these places for this name again"
    naming.placeholder = name == null ? "Label as" : "Rename"
  }

  function drawTiles() {
    const across = columns()
    sheet.style.height = `${Math.ceil(places.length / across) * TILE.height}px`
    const first = Math.max(Math.floor(scroller.scrollTop / TILE.height) - 1, 0) * across
    const inSight = places.slice(first, Math.ceil((scroller.scrollTop + scroller.clientHeight) / TILE.height + 1) * across)
    const look = pictures.want(inSight, line.view().recording, band)
    const style = {colour: subject.colour, ink: getComputedStyle(root).getPropertyValue("--lama-muted")}
    for (const [id, tile] of tiles) if (!inSight.some((place) => place.id === id)) [tiles.delete(id), tile.remove()]
    inSight.forEach((place, offset) => {
      if (!tiles.has(place.id)) tiles.set(place.id, sheet.appendChild(h(".tile", {role: "option"}, h("canvas"), h(".caption"))))
      const tile = tiles.get(place.id)
      const {left, top} = tileBox(first + offset, across)
      const alike = place.likeness == null ? "" : percent(Math.max(place.likeness, 0))
      const called = place.index == null ? place.from ?? "" : `${place.index + 1}`
      Object.assign(tile.style, {left: `${left}px`, top: `${top}px`})
      tile.title = `${place.index == null ? "At" : "Occurrence"} ${called}${alike && `, ${alike} like the others`}${place.note ? `\n${place.note}` : ""}`
      tile.setAttribute("aria-selected", selected.has(place.id))
      tile.classList.toggle("stranger", place.likeness < strange)
      fill(tile.lastChild, h("span.cut.muted", {}, called.replace(/(\.\d\d)\d+$/, "$1")), h("span.alike", {}, alike))
      const share = clamp((place.end - place.start) / longest, NARROWEST, 1)
      const wanted = `${look} ${place.start} ${place.end} ${share} ${style.colour}`
      if (tile.drawn !== wanted) tile.drawn = pictures.draw(tile.firstChild, place, share, style) && wanted
      tile.setAttribute("aria-busy", !tile.drawn)
    })
    drawTools()
  }

  function select(indices, before = []) {
    selected.clear()
    for (const id of [...before, ...indices.map((index) => places[index].id)]) selected.add(id)
    drawTiles()
  }

  /** A plain pick plays the place. Shift extends the selection, and Ctrl adds or removes one. */
  function pick(index, {shiftKey, ctrlKey, metaKey}) {
    const place = places[index]
    const from = Math.min(anchor, places.length - 1, index)
    if (shiftKey) return select([...places.keys()].slice(from, Math.max(anchor, index) + 1))
    anchor = index
    if (ctrlKey || metaKey) {
      if (!selected.delete(place.id)) selected.add(place.id)
      return drawTiles()
    }
    select([index])
    if (name == null) act(model, "mark", place.index)
    else line.ask("visit", place.id)
  }

  function rejectSelected() {
    if (!selected.size) return
    if (name == null) act(model, "drop", chosen().map(({index}) => index))
    else line.edit("judge", judged(chosen()), false)
    select([])
    scroller.focus()
  }

  function nameSelected(event) {
    const to = naming.value.trim()
    if (event.isComposing || !["Enter", "Escape"].includes(event.key)) return
    if (event.key === "Enter" && to) {
      if (name == null) line.edit("label_spans", chosen().map(({start, end}) => [start, end]), to)
      else line.edit("set_names", chosen().map(({id}) => id), to)
    }
    naming.value = ""
    scroller.focus()
    event.stopPropagation()
  }

  function onkeydown(event) {
    const {key} = event
    const step = {ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns(), ArrowDown: columns()}[key]
    if (step && places.length) {
      const ends = [...places.keys()].filter((index) => selected.has(places[index].id))
      const index = clamp(ends.length ? (ends[0] < anchor ? ends[0] : ends.at(-1)) + step : 0, 0, places.length - 1)
      const {top} = tileBox(index, columns())
      scroller.scrollTop = clamp(scroller.scrollTop, top + TILE.height + 8 - scroller.clientHeight, top)
      pick(index, {shiftKey: event.shiftKey})
    } else if (key === "a" && (event.ctrlKey || event.metaKey)) select([...places.keys()])
    else if (["x", "Delete", "Backspace"].includes(key)) rejectSelected()
    else if (key === "F2") naming.focus()
    else if (key === "Escape") select([])
    else return
    event.preventDefault()
    event.stopPropagation()
  }

  sheet.addEventListener("pointerdown", (down) => {
    if (down.button !== 0) return
    const point = ({clientX, clientY}) => {
      const {left, top, width, height} = sheet.getBoundingClientRect()
      return {x: clamp(clientX - left, 0, width), y: clamp(clientY - top, 0, height - 1)}
    }
    const from = point(down)
    const before = down.shiftKey || down.ctrlKey || down.metaKey ? [...selected] : []
    drag(down, {
      click() {
        const [index] = tilesBetween(from, from, columns(), places.length)
        if (index == null) select([])
        else pick(index, down)
      },
      move(event) {
        const {top, bottom} = scroller.getBoundingClientRect()
        scroller.scrollTop += event.clientY - clamp(event.clientY, top, bottom)
        const to = point(event)
        lasso.hidden = false
        lasso.style.cssText = `left: ${Math.min(from.x, to.x)}px; top: ${Math.min(from.y, to.y)}px; `
          + `width: ${Math.abs(to.x - from.x)}px; height: ${Math.abs(to.y - from.y)}px`
        select(tilesBetween(from, to, columns(), places.length), before)
      },
      end: () => { lasso.hidden = true },
    })
  })

  let timer = null
  // A recut changes the motif with every move of the pointer.
  const drawSoon = () => {
    clearTimeout(timer)
    timer = setTimeout(draw, 40)
  }
  for (const type of ["tab", "motifs", "lens", "take"]) listen(model, `lama:${type}`, drawSoon)
  listen(model, "lama:gallery", ({detail}) => show(detail.name))
  model.on("state", drawSoon)
  line.watch(model, draw)
  new ResizeObserver(drawSoon).observe(scroller)
  return root
}
