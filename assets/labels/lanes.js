// The label lanes: drawn against the timeline's range, and edited by dragging.

import {listen, shortcuts} from "../shared/component.js"
import {fill, h} from "../shared/dom.js"
import {drag} from "../shared/drag.js"
import {icon} from "../shared/icons.js"
import {clamp, counted} from "../shared/numbers.js"
import {arrangeRows} from "./layout.js"
import {connect} from "./line.js"
import {laneMenus, nameEditor} from "./menus.js"
import {shownName, swatch} from "./names.js"
import {rowMarks} from "./rows.js"

export function render({model}) {
  const heads = h(".heads")
  const tracks = h(".tracks")
  const root = h(".lanes", {role: "group", "aria-label": "Label lanes"}, heads, tracks)
  const band = h(".band", {hidden: true})
  const line = connect(model, draw)
  const editor = nameEditor(root, line)
  const menus = laneMenus(line, model.palette, {renameLane, renameLabel})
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
  /** A dragged time has no more digits than a pixel can tell. */
  const tidy = (time) => {
    const digits = Math.ceil(-Math.log10((range.end - range.start) / tracks.clientWidth))
    return clamp(Number(time.toFixed(clamp(digits, 0, 9))), 0, model.state.duration)
  }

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
      disabled: !row.count,
      onclick: (event) => menus.lane(current(), box(event)),
    }, swatch(row.colour), h("span.cut.grow", {}, shownName(row.name)), h("span.count", {}, String(row.count)))
  }

  function draw() {
    let view = line.view()
    if (!view.lanes) return
    if (dragged) view = {...view, ...dragged(view)}
    rows = arrangeRows(view)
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
        rowMarks({...row, items: [...row.items, ...drawn]}, view, x, width).flat())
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
    const anchor = () => heads.querySelector(`[data-key="${CSS.escape(`lane ${name}`)}"]`)
    editor.open(name, anchor, (to) => {
      line.ask("rename", name, to)
      const renamed = (thing) => thing.name === name ? {...thing, name: to} : thing
      line.foresee(({items, lanes, active}) => ({
        items: items.map(renamed),
        lanes: lanes.some((lane) => lane.name === to) ? lanes.filter((lane) => lane.name !== name) : lanes.map(renamed),
        active: active === name ? to : active,
      }))
    })
  }

  function renameLabel(item) {
    const alone = line.view().items.filter(({name}) => name === item.name).length === 1
    if (alone) return renameLane(item.name)
    const anchor = () => tracks.querySelector(`[data-id="${CSS.escape(item.id)}"]`)
    editor.open(item.name, anchor, (to) => line.ask("set_name", item.id, to))
  }

  function withLane({lanes}, name) {
    const known = lanes.some((lane) => lane.name === name)
    return known ? lanes : [...lanes, {name, colour: "var(--lama-accent)", count: 1}]
  }

  function add(start, end, name) {
    const isNew = !line.view().lanes.some((lane) => lane.name === name)
    line.ask("add", start, end, name)
    line.foresee((view) => ({
      items: [...view.items, {id: "", start, end, name}], lanes: withLane(view, name), active: name, selected: "",
    }))
    if (isNew && name !== model.state.review?.name) renameLane(name)
  }

  function addHere() {
    if (!model.state.duration) return
    const [middle, half] = [(range.start + range.end) / 2, (range.end - range.start) / 40]
    add(...(model.state.stretch ?? [tidy(middle - half), tidy(middle + half)]), model.state.fresh)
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
        if (end > start) add(start, end, row.name)
        else draw()
      },
      click: () => line.ask("select", null, row.kind === "own" ? row.name : null),
    })
  }

  function dragLabel(down, item, edge, row) {
    const length = item.end - item.start
    let changed = item
    const replace = ({items}) => ({items: items.map((old) => old.id === item.id ? changed : old), selected: item.id})
    drag(down, {
      move(event) {
        const shift = timeAt(event) - timeAt(down)
        if (edge) {
          const [moved, other] = [tidy(item[edge] + shift), item[edge === "start" ? "end" : "start"]]
          changed = {...item, start: Math.min(moved, other), end: Math.max(moved, other), moved}
        } else {
          // A drag straight into another lane keeps its exact times.
          const still = Math.abs(event.clientX - down.clientX) < 3
          const start = still ? item.start : Math.min(tidy(item.start + shift), model.state.duration - length)
          const over = rowAt(event)
          const name = row.kind === "own" && over.kind === "own" ? over.name : item.name
          changed = {...item, start, end: start + length, name}
        }
        dragged = replace
        draw()
      },
      end() {
        dragged = null
        if (edge) line.ask("drag", item.id, edge === "start" ? changed.moved : null, edge === "end" ? changed.moved : null)
        else if (changed.start === item.start) line.ask("set_name", item.id, changed.name)
        else line.ask("drag", item.id, changed.start, changed.end, changed.name)
        line.foresee(replace)
      },
      click() {
        if (repeated) return renameLabel(item)
        line.ask("select", item.id)
        line.foresee(() => ({selected: item.id}))
        // An instant is heard with what follows it.
        if (model.state.playable) line.ask("play", [[item.start, length ? item.end : item.end + 1]])
      },
    })
  }

  tracks.addEventListener("pointerdown", (down) => {
    // Shift and drag selects a stretch anywhere in the timeline.
    if (down.shiftKey || down.button === 1) return
    down.stopPropagation()
    const id = down.target.closest("[data-id]")?.dataset.id
    const {edge, index} = down.target.dataset
    const row = {...rowAt(down)}
    const renamed = editor.finish()
    if (renamed?.from === row.name && !line.view().lanes.some(({name}) => name === row.name)) row.name = renamed.to
    pressed = line.view().items.find((item) => id && item.id === id)
    repeated = false
    if (down.button !== 0) return
    if (pressed) dragLabel(down, pressed, edge, row)
    else if (index) line.ask("go", Number(index))
    else drawNew(down, row)
  })
  // The first click redraws the label, so the browser reports no double click on it.
  tracks.addEventListener("mousedown", (event) => {
    if (event.detail === 2 && event.button === 0) repeated = true
  })
  tracks.addEventListener("contextmenu", (event) => {
    if (!pressed) return
    event.preventDefault()
    const open = () => setTimeout(menus.label, 0, pressed, {left: event.clientX, top: event.clientY, bottom: event.clientY})
    // Some systems ask on the press, and the release would close the menu again.
    if (event.buttons) addEventListener("pointerup", open, {once: true})
    else open()
  })

  const onKey = (run) => (event) => {
    if (!root.checkVisibility({opacityProperty: true})) return
    event.preventDefault()
    run()
  }
  shortcuts(model, {
    n: onKey(addHere),
    F2: onKey(() => {
      const {items, selected, active} = line.view()
      const item = items.find(({id}) => id === selected)
      if (item) renameLabel(item)
      else if (active != null) renameLane(active)
    }),
  })
  listen(model, "lama:label-add", addHere)
  model.on("naming", () => setTimeout(renameLane, 0, model.naming.name))

  let frame = null
  const drawSoon = () => frame ??= requestAnimationFrame(() => {
    frame = null
    draw()
  })
  new ResizeObserver(drawSoon).observe(tracks)
  range.change.connect(drawSoon)
  model.on("remove", () => range.change.disconnect(drawSoon))
  draw()
  return h(".frame", {}, root, h(".over", {}, band))
}
