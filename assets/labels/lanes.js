// The label lanes: drawn against the timeline's range, and edited by dragging.

import {followRange} from "../shared/axis.js"
import {isShown} from "../shared/browser.js"
import {listen, shortcuts} from "../shared/component.js"
import {fill, h} from "../shared/dom.js"
import {drag} from "../shared/drag.js"
import {icon} from "../shared/icons.js"
import {clamp, counted, roundedTo} from "../shared/numbers.js"
import {atPointer} from "../shared/panels.js"
import {rowHeight} from "../timeline/geometry.js"
import {room} from "../timeline/room.js"
import {addLabel, foreseeLabel, judged, renameAll, selectLabel} from "./edits.js"
import {arrangeRows} from "./layout.js"
import {line} from "./line.js"
import {laneMenus, nameEditor} from "./menus.js"
import {shownName, swatch} from "./names.js"
import {rowMarks} from "./rows.js"

const LEAST_ROW_PX = 17
const USUAL_ROW_PX = 22

export function render({model}) {
  const heads = h(".heads")
  const tracks = h(".tracks")
  const root = h(".lanes", {role: "group", "aria-label": "Label lanes"}, heads, tracks)
  const band = h(".band", {hidden: true})
  const editor = nameEditor(root)
  const menus = laneMenus({renameLane, renameLabel})
  root.append(...editor.elements, menus.element)

  const range = model.x_range
  let rows = []
  let shownHeads = ""
  let dragged = null
  let pressed = null
  let repeated = false

  const timeAt = ({clientX}) => {
    const box = tracks.getBoundingClientRect()
    return range.start + (clientX - box.left) / box.width * (range.end - range.start)
  }
  const rowAt = ({clientY}) => {
    const box = tracks.getBoundingClientRect()
    return rows[clamp(Math.floor((clientY - box.top) / box.height * rows.length), 0, rows.length - 1)]
  }
  const tidy = (time) => clamp(roundedTo(time, (range.end - range.start) / tracks.clientWidth), 0, line.view().duration)

  function head(row, index, view) {
    const box = (event) => event.currentTarget.getBoundingClientRect()
    if (row.kind === "fresh") {
      return h("button.head.fresh", {"data-key": "fresh", title: "Add a label under a new name (N)", onclick: addHere},
        icon("plus"), "New label")
    }
    if (row.kind === "shared") {
      return index ? h(".head") : h("button.head", {"data-key": "names", onclick: (event) => menus.names(box(event))},
        h("span.cut.grow", {}, `All ${view.lanes.length} names`), icon("down"))
    }
    const current = () => rows.find(({kind, name}) => kind === "own" && name === row.name)
    return h("button.head", {
      "data-key": `lane ${row.name}`,
      "aria-label": `${shownName(row.name)}, ${counted(row.count, "label")}`,
      "aria-current": String(row.name === view.active),
      title: `${shownName(row.name)}\nRename, recolour or delete`,
      onclick: (event) => row.count ? menus.lane(current(), box(event)) : renameLane(row.name),
    }, swatch(row.colour), h("span.cut.grow", {}, shownName(row.name)), h("span.count", {}, String(row.count)))
  }

  function draw() {
    let view = line.view()
    if (!view.lanes) return
    if (dragged) view = {...view, ...dragged(view)}
    // What waits for a verdict is not false, and its outline would be lost among those that are.
    if (!view.marks || view.review || view.proposals.length) view = {...view, scores: null}
    rows = arrangeRows(view, Math.floor(room.labels / LEAST_ROW_PX))
    root.style.setProperty("--row", `${rowHeight(room.labels, rows.length, LEAST_ROW_PX, USUAL_ROW_PX)}px`)
    // Buttons that are replaced between press and release would lose their click.
    const wanted = JSON.stringify([rows.map(({items, ...row}) => row), view.active, view.lanes.length])
    if (wanted !== shownHeads) fill(heads, rows.map((row, index) => head(row, index, view)))
    shownHeads = wanted
    const width = tracks.clientWidth
    const x = (time) => (time - range.start) / (range.end - range.start) * width
    const hint = view.lanes.length ? "Drag here for a new name" : "Drag here to label a stretch"
    fill(tracks, rows.map((row) => {
      const drawn = view.drawing?.kind === row.kind && view.drawing.name === row.name ? [view.drawing] : []
      return h(`.track.${row.kind}`, {"data-name": row.kind === "own" && row.name},
        row.kind === "fresh" && !drawn.length && h("span.hint", {}, hint),
        rowMarks({...row, items: [...row.items, ...drawn]}, view, x, width))
    }))
    drawBand(view, x, width)
    editor.follow()
  }

  /** Show over the sound and the channels what is being drawn, reviewed or selected. */
  function drawBand({drawing, review, items, selected}, x, width) {
    const place = review?.queue[review.index]
    const wanted = dragged || !place ? selected : place.id
    const span = drawing ?? items.find(({id}) => id === wanted) ?? place
    band.hidden = !span
    if (!span) return
    const [left, right] = [span.start, span.end].map((time) => clamp(x(time), -4, width + 4))
    Object.assign(band.style, {left: `${left}px`, width: `${right - left}px`})
  }

  function renameLane(name) {
    draw()
    const anchor = () => heads.querySelector(`[data-key="${CSS.escape(`lane ${name}`)}"]`)
    editor.open(name, anchor, (to) => {
      const {review} = line.view()
      if (review?.name !== name) return renameAll(name, to)
      line.ask("name_review", to)
      if (review.proposals) line.keep("judge", judged([{...review.queue[review.index], name: to}]), true)
      else line.keep("rename", name, to)
    })
  }

  function renameLabel(item) {
    const alone = line.view().items.filter(({name}) => name === item.name).length === 1
    if (alone) return renameLane(item.name)
    const anchor = () => tracks.querySelector(`[data-id="${CSS.escape(item.id)}"]`)
    editor.open(item.name, anchor, (name) => {
      line.edit("set_name", item.id, name)
      foreseeLabel(item.id, {name})
    })
  }

  function addHere() {
    const {duration, stretch, fresh} = line.view()
    if (!duration) return
    const [middle, half] = [(range.start + range.end) / 2, (range.end - range.start) / 40]
    const [start, end] = stretch ?? [tidy(middle - half), tidy(middle + half)]
    addLabel({start, end, name: fresh})
  }

  function drawNew(down, row) {
    const from = tidy(timeAt(down))
    const span = (event) => [from, tidy(timeAt(event))].sort((a, b) => a - b)
    const kind = row.kind === "shared" ? "own" : row.kind
    drag(down, {
      move(event) {
        const [start, end] = span(event)
        dragged = () => ({drawing: {id: "", start, end, name: row.name, kind}, selected: ""})
        draw()
      },
      end(event) {
        const [start, end] = span(event)
        dragged = null
        if (end > start) addLabel({start, end, name: row.name})
        else draw()
      },
      click: () => line.ask("select", null, row.kind === "own" ? row.name : null),
    })
  }

  function dragLabel(down, item, edge, row) {
    const length = item.end - item.start
    let changed = item
    const replace = ({items, proposals}) => ({
      items: [...items.filter(({id}) => id !== item.id), changed].sort((a, b) => a.start - b.start),
      proposals: proposals.filter(({id}) => id !== item.id),
      selected: item.id,
    })
    drag(down, {
      move(event) {
        const shift = timeAt(event) - timeAt(down)
        if (edge) {
          const [moved, other] = [tidy(item[edge] + shift), item[edge === "start" ? "end" : "start"]]
          changed = {...item, start: Math.min(moved, other), end: Math.max(moved, other), moved}
        } else {
          // A drag straight into another lane keeps its exact times.
          const still = Math.abs(event.clientX - down.clientX) < 3
          const start = still ? item.start : Math.min(tidy(item.start + shift), line.view().duration - length)
          const over = rowAt(event)
          const name = row.kind === "own" && over.kind === "own" ? over.name : item.name
          changed = {...item, start, end: start + length, name}
        }
        dragged = replace
        draw()
      },
      end() {
        dragged = null
        if (item.offered) return addLabel(changed)
        if (edge) line.edit("drag", item.id, edge === "start" ? changed.moved : null, edge === "end" ? changed.moved : null)
        else if (changed.start === item.start) line.edit("set_name", item.id, changed.name)
        else line.edit("drag", item.id, changed.start, changed.end, changed.name)
        foreseeLabel(item.id, changed)
      },
      click() {
        if (!item.offered) return repeated ? renameLabel(item) : selectLabel(item)
        const index = line.view().review?.queue.findIndex(({id}) => id === item.id)
        if (index >= 0) line.ask("go", index)
        else line.ask("review_proposals", item.id)
      },
    })
  }

  /** The label with this id, or else the proposal or the place under review. */
  function placeWith(id) {
    const {items, proposals, review} = line.view()
    const find = (places = []) => places.find((place) => place.id === id)
    const offered = find(proposals) ?? find(review?.queue)
    return find(items) ?? (offered && {...offered, name: offered.name || review.name, offered: true})
  }

  tracks.addEventListener("pointerdown", (down) => {
    // Shift and drag selects a stretch anywhere in the timeline.
    if (down.shiftKey || down.button === 1) return
    down.stopPropagation()
    const id = down.target.closest("[data-id]")?.dataset.id
    const {edge} = down.target.dataset
    const row = {...rowAt(down)}
    const renamed = editor.finish()
    if (renamed?.from === row.name && !line.view().lanes.some(({name}) => name === row.name)) row.name = renamed.to
    pressed = id && placeWith(id)
    repeated = false
    if (down.button !== 0) return
    if (pressed) dragLabel(down, pressed, edge, row)
    else drawNew(down, row)
  })
  // The first click redraws the label, so the browser reports no double click on it.
  tracks.addEventListener("mousedown", (event) => {
    if (event.detail === 2 && event.button === 0) repeated = true
  })
  tracks.addEventListener("contextmenu", (event) => {
    if (pressed && !pressed.offered) atPointer(event, (place) => menus.label(pressed, place))
  })

  const onKey = (run) => (event) => {
    if (!isShown(root)) return
    event.preventDefault()
    run()
  }
  shortcuts(model, {
    n: onKey(addHere),
    F2: onKey(() => {
      const {items, selected, active, review} = line.view()
      const item = items.find(({id}) => id === selected)
      if (review) renameLane(review.name)
      else if (item) renameLabel(item)
      else if (active != null) renameLane(active)
    }),
  })
  listen(model, "lama:label-add", addHere)
  listen(model, "lama:label-name", ({detail}) => typeof detail === "string" ? queueMicrotask(() => renameLane(detail)) : renameLabel(detail))
  listen(model, "lama:reloading", editor.finish)
  listen(model, "lama:room", draw)
  line.watch(model, draw)

  new ResizeObserver(followRange(model, range, draw)).observe(tracks)
  draw()
  return h(".frame", {}, root, h(".over", {}, band))
}
