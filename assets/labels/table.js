// The table of exact times. Only the rows in sight exist, so thousands of labels scroll freely.

import {fill, h} from "../shared/dom.js"
import {icon} from "../shared/icons.js"
import {clamp, percent} from "../shared/numbers.js"
import {line} from "./line.js"
import {shownName, swatch} from "./names.js"
import {ROW_PX, decimals, moreColumns, tableRow} from "./table_row.js"

const SPARE_ROWS = 6
const LISTED_PLACES = 100

/** A button that turns into a field for the title of a new column. */
function columnAdder(add) {
  const input = h("input", {type: "text", hidden: true, maxlength: 60, placeholder: "Its title", "aria-label": "Title of the column"})
  const edit = (on) => {
    [button.hidden, input.hidden] = [on, !on]
    input.value = ""
    if (on) input.focus()
  }
  const button = h("button", {"aria-label": "Add a column", title: "Add a column", onclick: () => edit(true)}, icon("plus"), "Column")
  input.addEventListener("blur", () => edit(false))
  input.addEventListener("keydown", ({key, isComposing}) => {
    if (key === "Enter" && !isComposing && input.value.trim()) add(input.value.trim())
    if ((key === "Enter" && !isComposing) || key === "Escape") input.blur()
  })
  return [button, input]
}

/** A long queue is listed from `first`, around the current place. */
function queueList({review, unit, dated}, first) {
  const words = {accepted: h("span.good", {}, "accepted"), rejected: h("span.bad", {}, "rejected")}
  return [
    h("h3.cut", {}, review.proposals ? "Proposals, least certain first" : `To review for “${shownName(review.name)}”`),
    review.channels.length > 0 && h("p.muted.small.cut", {title: review.channels.join(", ")},
      `Closest first, on ${review.channels.join(", ")}`),
    h("ol", {}, review.queue.map(({from, name, likeness, verdict}, index) => index >= first && index < first + LISTED_PLACES && h("li", {},
      h("button.entry", {"data-key": `place ${index}`, "aria-current": String(index === review.index), onclick: () => line.ask("go", index)},
        h("span.muted", {}, String(index + 1)),
        h("span.cut", {}, name && `${name}, `, dated ? from : unit === "s" ? `${from} s` : `frame ${from}`),
        h("span.muted", {}, likeness != null && percent(likeness)),
        words[verdict]?.cloneNode(true))))),
  ]
}

export function render({model}) {
  line.watch(model, draw)
  const {ask} = line
  const tools = h(".choices")
  const added = new Set()
  const adders = h(".row.adders", {},
    h("button", {"aria-label": "Add a label", title: "Add a label (N)", onclick: () => dispatchEvent(new CustomEvent("lama:label-add"))},
      icon("plus"), "Label"),
    columnAdder((title) => {
      added.add(title)
      draw()
      scroller.scrollLeft = scroller.scrollWidth
    }))
  let columns = []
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

  function moveFocus(id, column, step) {
    const next = listed[listed.findIndex((item) => item.id === id) + step]
    rows.get(next?.id)?.inputs[column].focus()
  }

  function drawRows(view = {...line.view()}) {
    if (!view.lanes) return
    const colours = new Map(view.lanes.map(({name, colour}) => [name, colour]))
    view.decimals = listed.reduce((most, {from, to}) => Math.max(most, decimals(from), decimals(to)), 0)
    const first = Math.floor(scroller.scrollTop / ROW_PX) - SPARE_ROWS
    const stop = first + Math.ceil(scroller.clientHeight / ROW_PX) + 2 * SPARE_ROWS
    const focused = [...rows.values()].find((row) => row.matches(":focus-within"))
    const wanted = []
    listed.forEach((item, index) => {
      if ((index < first || index >= stop) && !(focused && rows.get(item.id) === focused)) return
      if (!rows.has(item.id)) rows.set(item.id, tableRow(item.id, columns, moveFocus))
      rows.get(item.id).show(item, index, colours.get(item.name), view)
      wanted.push(rows.get(item.id))
    })
    for (const [id, row] of rows) {
      if (!wanted.includes(row)) [rows.delete(id), row.remove()]
    }
    // Tab follows the order of the elements. The focused row stays put and the others move round it.
    let after = null
    for (const row of wanted.reverse()) {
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
        title: "Take the instants for boundaries: each lasts until the next", onclick: () => line.edit("join_instants"),
      }, "Join the instants"))
  }

  function setColumns(wanted) {
    const titles = (some) => JSON.stringify(some.map(({title}) => title))
    if (titles(wanted) === titles(columns)) return
    columns = wanted
    scroller.style.setProperty("--more", columns.map(({kind}) => kind === "hertz" ? "72px" : "minmax(110px, 1fr)").join(" "))
    const old = [...rows.values()]
    rows.clear()
    old.forEach((row) => row.remove())
  }

  function draw() {
    const view = {...line.view()}
    if (!view.lanes) return
    if (!view.lanes.some(({name}) => name === filter)) filter = null
    // A label that has only been foreseen has no exact times yet.
    listed = view.items.filter(({name, from}) => from != null && (filter == null || name === filter))
    setColumns(moreColumns(view, added))
    const unit = view.dated ? "" : ` (${view.unit})`
    const titles = [["", ""], ["name", "Name"], ["time", `Start${unit}`], ["time", `End${unit}`], ["length", "Length"],
      ...columns.map(({kind, title}) => [kind, title]), ["", ""]]
    fill(header, titles.map(([kind, title]) => h(`span.cut.${kind || "blank"}`, {role: "columnheader", title}, title)))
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
      const first = Math.max(view.review.index - LISTED_PLACES / 2, 0)
      fill(queue, queueList(view, first))
      const list = queue.querySelector("ol")
      list.scrollTop = (view.review.index - first + 0.5) * ROW_PX - list.clientHeight / 2
    }
  }

  new ResizeObserver(draw).observe(scroller)
  draw()
  return h(".table", {}, h(".tools", {}, tools, adders), scroller, queue)
}
