// The table of exact times. Only the rows in sight exist, so thousands of labels scroll freely.

import {isUndo} from "../shared/component.js"
import {fill, h} from "../shared/dom.js"
import {icon, iconButton} from "../shared/icons.js"
import {clamp, percent} from "../shared/numbers.js"
import {connect} from "./line.js"
import {shownName, swatch} from "./names.js"

const ROW_PX = 26
const SPARE_ROWS = 6

function lengthText(length, {unit, dated}) {
  const [size, name] = (dated && [[86400, "days"], [3600, "h"], [60, "min"]].find(([size]) => length >= 2 * size)) || [1, unit]
  return length ? `${Number((length / size).toFixed(3))} ${name}` : "instant"
}

/** The width of the point and what follows it, in digits. Times are aligned on it. */
function decimals(text) {
  return text.includes(".") ? text.length - text.indexOf(".") - 0.5 : 0
}

/** One row, kept for as long as its label is in sight so that typing is never interrupted. */
function tableRow(id, {ask, foresee}, moveFocus) {
  const field = (tag, label, key, commit) => {
    const input = h(tag, {type: "text", "aria-label": label, spellcheck: "false", autocomplete: "off"})
    const edited = () => input.value !== input.shown
    const send = () => {
      if (!edited()) return
      const text = input.shown = input.value
      commit(text)
      foresee(({items}) => ({items: items.map((item) => item.id === id ? {...item, [key]: text} : item)}))
    }
    input.addEventListener("focus", () => ask("select", id))
    input.addEventListener("blur", send)
    input.addEventListener("keydown", (event) => {
      const step = {ArrowUp: -1, ArrowDown: 1}[event.key]
      if (event.isComposing) return
      if (step) moveFocus(id, label, step)
      else if (event.key === "Enter") send()
      else if (event.key === "Escape") [input.value = input.shown, input.blur()]
      else if (isUndo(event) && !edited()) ask("undo")
      else return
      event.preventDefault()
    })
    input.show = (text, indent = 0) => {
      input.style.setProperty("--indent", indent)
      const kept = input.matches(":focus") && edited()
      if (!kept && input.shown !== text) input.value = text
      // A text field drops line breaks, and that must not count as an edit.
      if (!kept) input.shown = input.value
    }
    return input
  }
  const mark = swatch("none")
  const name = field("input.name", "Name", "name", (text) => ask("set_name", id, text))
  const start = field("input.time", "Start", "from", (text) => ask("set_time", id, "start", text))
  const end = field("input.time", "End", "to", (text) => ask("set_time", id, "end", text))
  const length = h("span.length.muted", {role: "cell"})
  const play = iconButton("play", "Play", () => ask("visit", id))
  const show = iconButton("search", "Show in the timeline", () => ask("visit", id))
  const cell = (...children) => h(".row", {role: "cell"}, children)
  const element = h(".line", {role: "row"}, cell(play, show), cell(mark, name), cell(start), cell(end), length,
    cell(iconButton("trash", "Delete", () => ask("delete", id))))
  element.show = (item, index, colour, view) => {
    element.style.top = `${index * ROW_PX}px`
    element.setAttribute("aria-selected", id === view.selected)
    mark.style.background = colour
    play.hidden = !view.playable
    show.hidden = view.playable
    name.show(item.name)
    start.show(item.from, view.decimals - decimals(item.from))
    end.show(item.to, view.decimals - decimals(item.to))
    length.textContent = lengthText(item.end - item.start, view)
  }
  return element
}

function queueList({review, unit, dated}, ask) {
  const words = {accepted: h("span.good", {}, "accepted"), rejected: h("span.bad", {}, "rejected")}
  return [
    h("h3.cut", {}, `To review for “${shownName(review.name)}”`),
    review.channels.length > 0 && h("p.muted.small.cut", {title: review.channels.join(", ")},
      `Closest first, on ${review.channels.join(", ")}`),
    h("ol", {}, review.queue.map(({from, likeness, verdict}, index) => h("li", {},
      h("button.entry", {"data-key": `place ${index}`, "aria-current": String(index === review.index), onclick: () => ask("go", index)},
        h("span.muted", {}, String(index + 1)),
        h("span.cut", {}, dated ? from : unit === "s" ? `${from} s` : `frame ${from}`),
        h("span.muted", {}, likeness != null && percent(likeness)),
        words[verdict]?.cloneNode(true))))),
  ]
}

export function render({model}) {
  const line = connect(model, draw)
  const {ask} = line
  const tools = h(".tools")
  const header = h(".line.header", {role: "row"})
  const body = h(".body", {role: "rowgroup"})
  const empty = h("p.empty.muted", {},
    "No labels yet. Drag in the label lane of the timeline, accept a motif, or drop a label file on the page.")
  const scroller = h(".scroller", {role: "table", "aria-label": "Labels", onscroll: () => drawRows()}, header, body, empty)
  const queue = h("section.queue", {"aria-label": "Places to review"})
  const rows = new Map()
  let filter = null
  let listed = []
  let followed = null
  let shownTools = ""

  function moveFocus(id, label, step) {
    const next = listed[listed.findIndex((item) => item.id === id) + step]
    rows.get(next?.id)?.querySelector(`[aria-label="${label}"]`).focus()
  }

  function drawRows(view = line.view()) {
    const colours = new Map(view.lanes.map(({name, colour}) => [name, colour]))
    view.decimals = listed.reduce((most, {from, to}) => Math.max(most, decimals(from), decimals(to)), 0)
    const first = Math.floor(scroller.scrollTop / ROW_PX) - SPARE_ROWS
    const stop = first + Math.ceil(scroller.clientHeight / ROW_PX) + 2 * SPARE_ROWS
    const focused = [...rows.values()].find((row) => row.matches(":focus-within"))
    const wanted = []
    listed.forEach((item, index) => {
      if ((index < first || index >= stop) && !(focused && rows.get(item.id) === focused)) return
      if (!rows.has(item.id)) rows.set(item.id, tableRow(item.id, line, moveFocus))
      rows.get(item.id).show(item, index, colours.get(item.name), view)
      wanted.push(rows.get(item.id))
    })
    for (const [id, row] of rows) {
      if (!wanted.includes(row)) [rows.delete(id), row.remove()]
    }
    // Tab follows the order of the elements. The focused row stays put and the others move round it.
    let after = null
    for (const row of wanted.toReversed()) {
      if (row !== focused && (!row.parentNode || row.nextSibling !== after)) body.insertBefore(row, after)
      after = row
    }
  }

  function drawTools({lanes, items}) {
    const instants = items.filter(({start, end}) => start === end).length
    const wanted = JSON.stringify([lanes, filter, instants, items.length])
    if (wanted === shownTools) return
    shownTools = wanted
    const choice = (name, mark, text, count) => h("button.entry", {
      "data-key": `name ${JSON.stringify(name)}`, "aria-current": String(name === filter), title: text,
      onclick() {
        filter = name
        if (name != null) ask("select", null, name)
        draw()
      },
    }, mark, h("span.cut.grow", {}, text), h("span.muted", {}, count.toLocaleString("en")))
    fill(tools,
      h(".filters", {role: "group", "aria-label": "Show"},
        choice(null, null, "All labels", items.length),
        lanes.map(({name, colour, count}) => choice(name, swatch(colour), shownName(name), count))),
      instants > 1 && h("button", {
        title: "Take the instants for boundaries: each lasts until the next", onclick: () => ask("join_instants"),
      }, "Join the instants"),
      h("button", {"data-key": "add", onclick: () => dispatchEvent(new CustomEvent("lama:label-add"))}, icon("plus"), "Add a label"))
  }

  function draw() {
    const view = line.view()
    if (!view.lanes) return
    if (!view.lanes.some(({name}) => name === filter)) filter = null
    listed = filter == null ? view.items : view.items.filter(({name}) => name === filter)
    const unit = view.dated ? "" : ` (${view.unit})`
    const titles = ["", "Name", `Start${unit}`, `End${unit}`, "Length", ""]
    fill(header, titles.map((title) => h("span", {role: "columnheader"}, title)))
    scroller.classList.toggle("dated", view.dated)
    body.style.height = `${listed.length * ROW_PX}px`
    empty.hidden = listed.length > 0
    const index = listed.findIndex(({id}) => id === view.selected)
    if (index >= 0 && followed !== `${view.selected} ${index}`) {
      scroller.scrollTop = clamp(scroller.scrollTop, (index + 2) * ROW_PX - scroller.clientHeight, index * ROW_PX)
    }
    followed = `${view.selected} ${index}`
    drawTools(view)
    drawRows(view)
    queue.hidden = !view.review
    if (view.review) {
      fill(queue, queueList(view, ask))
      const list = queue.querySelector("ol")
      list.scrollTop = (view.review.index + 0.5) * ROW_PX - list.clientHeight / 2
    }
  }

  new ResizeObserver(draw).observe(scroller)
  draw()
  return h(".table", {}, tools, scroller, queue)
}
