// The lanes of the motifs. Dragging an occurrence of the motif shown recuts all of them.

import {showInGallery} from "../gallery/subject.js"
import {followRange, panning, timeAt} from "../shared/axis.js"
import {act, answered, listen, shortcuts} from "../shared/component.js"
import {fill, h, penFor} from "../shared/dom.js"
import {drag} from "../shared/drag.js"
import {icon} from "../shared/icons.js"
import {clamp, counted} from "../shared/numbers.js"
import {atPointer, menu} from "../shared/panels.js"
import {grabbed, inSight, motifRows, recutSpans, rowHeight} from "./geometry.js"
import {changeMotifs, motifs} from "./motifs.js"
import {room} from "./room.js"

const LEAST_ROW_PX = 14
const USUAL_ROW_PX = 17
const CURSORS = {start: "ew-resize", end: "ew-resize", whole: "grab"}

export function render({model}) {
  const range = model.x_range
  const heads = h(".gutter")
  const canvas = h("canvas")
  const plot = h(".plot", {}, canvas)
  const actions = menu("Motif actions")
  const root = h(".band", {"data-strip": "motifs", role: "group", "aria-label": "Motifs"}, heads, plot, actions.element)
  let listed = []
  let rows = []
  let height = USUAL_ROW_PX
  let preview = null
  let dragging = false

  function publish() {
    const shown = listed.find(({rank}) => rank === model.state.rank) ?? null
    changeMotifs({listed, shown: shown && preview ? {...shown, spans: preview.spans} : shown, marked: model.state.occurrence})
    arrange()
  }

  function arrange() {
    rows = motifRows(listed, motifs.shown, Math.floor((room.motifs - 3) / LEAST_ROW_PX))
    height = rowHeight(room.motifs - 3, rows.length, LEAST_ROW_PX, USUAL_ROW_PX)
    root.hidden = !rows.length
    root.style.setProperty("--row", `${height}px`)
    fill(heads, rows.map(head))
    draw()
  }

  function head({motif}, index) {
    const below = ({currentTarget}) => currentTarget.getBoundingClientRect()
    if (!motif) return h(".head", {}, !index && `All ${listed.length} motifs`)
    const shown = motif.rank === motifs.shown?.rank
    return h("button.head", {
      "data-key": motif.name, "aria-current": String(shown), "aria-label": shown ? `Correct ${motif.name}` : `Show ${motif.name}`,
      title: shown ? "Split or merge this motif. To recut it, drag one of its bars or their edges." : null,
      onclick: (event) => shown ? openMenu(below(event)) : act(model, "select", motif.rank, null),
    }, h("span.mark", {style: `background: ${motif.colour}`}), h("span.cut.grow", {}, motif.name), shown && icon("down"))
  }

  function openMenu(place, index = motifs.marked) {
    const {shown} = motifs
    const {entry} = actions
    const others = listed.filter(({rank}) => rank !== shown.rank && rank != null)
    actions.open(place,
      h("h3", {}, `${shown.name} · ${counted(shown.spans.length, "occurrence")}`),
      index != null && entry(`Drop occurrence ${index + 1}`, () => act(model, "drop", [index]), {key: "X"}),
      entry("Split in two", () => act(model, "split")),
      entry("Show in the gallery", showInGallery, {key: "G"}),
      others.length > 0 && [h("hr"), h("h3", {}, "Merge with"), h(".others", {}, others.map(({rank, name, colour}) =>
        entry([h("span.swatch", {style: `background: ${colour}`}), ` ${name}`], () => act(model, "merge", rank))))])
  }

  function draw() {
    const {pen, width} = penFor(canvas)
    const x = (time) => (time - range.start) / (range.end - range.start) * width
    const {color, fontFamily} = getComputedStyle(canvas)
    Object.assign(pen, {font: `10px ${fontFamily}`, textAlign: "center", textBaseline: "middle"})
    rows.forEach((row, at) => {
      const shown = row.motif != null && row.motif.rank === motifs.shown?.rank
      const inset = (shown || !row.motif ? 0.12 : 0.26) * height
      const isMarked = ({index}) => shown && index === motifs.marked
      for (const bar of inSight(row.bars, x, width, isMarked)) {
        const [left, right] = [bar.start, bar.end].map((time) => clamp(x(time), -4, width + 4))
        const box = [left, at * height + inset, Math.max(right - left, 1.5), height - 2 * inset]
        const wide = right - left > 5
        Object.assign(pen, {fillStyle: bar.motif.colour, globalAlpha: isMarked(bar) || !wide ? 1 : shown ? 0.62 : 0.4})
        pen.fillRect(...box)
        Object.assign(pen, {strokeStyle: isMarked(bar) ? color : bar.motif.colour, fillStyle: color, globalAlpha: 1})
        if (wide || isMarked(bar)) pen.strokeRect(...box)
        // In a shared row, the number tells motifs apart for those whom the colour does not.
        if (!row.motif && right - left > 13 && bar.motif.rank != null) pen.fillText(bar.motif.rank + 1, (left + right) / 2, (at + 0.54) * height)
      }
    })
  }

  /** The row under the pointer, the bar if there is one, and the part of it that a drag takes. */
  function under(event) {
    const {top, width} = plot.getBoundingClientRect()
    const row = rows[clamp(Math.floor((event.clientY - top) / height), 0, rows.length - 1)]
    const {bar, part} = grabbed(row.bars, timeAt(range, plot, event), (range.end - range.start) / width)
    return {row, bar, part: row.motif && row.motif.rank === motifs.shown?.rank && settled() ? part : null}
  }

  function recut(down, {index}, part, click) {
    const {rank, spans} = motifs.shown
    let moved = spans
    drag(down, {
      click,
      move(event) {
        dragging = true
        moved = recutSpans(spans, index, part, timeAt(range, plot, event) - timeAt(range, plot, down), range.tags[0])
        preview = {rank, spans: moved}
        publish()
      },
      end() {
        dragging = false
        act(model, "recut", index, ...moved[index])
      },
    })
  }

  plot.addEventListener("pointerdown", (down) => {
    if (down.button !== 0) return
    const {row, bar, part} = under(down)
    const motif = bar?.motif ?? row.motif
    const click = () => motif && act(model, "select", motif.rank, bar?.index ?? null)
    if (part) recut(down, bar, part, click)
    else drag(down, {click, move: panning(range, plot, down)})
  })
  plot.addEventListener("pointermove", (event) => {
    if (event.buttons) return
    const {bar, part} = under(event)
    plot.style.cursor = CURSORS[part] ?? "pointer"
    plot.title = !bar ? "" : `${bar.motif.name}, occurrence ${bar.index + 1}${part ? "\nDrag it or its edge, and the others follow" : ""}`
  })
  plot.addEventListener("contextmenu", (event) => {
    const {bar} = under(event)
    if (!bar) return
    act(model, "select", bar.motif.rank, bar.index, false)
    changeMotifs({shown: listed.find(({rank}) => rank === bar.motif.rank)})
    atPointer(event, (place) => openMenu(place, bar.index))
  })
  shortcuts(model, {
    x: ({repeat}) => !repeat && motifs.marked != null && act(model, "drop", [motifs.marked]),
    g: () => showInGallery(),
  })

  const settled = () => answered(model) && !model.state.busy
  /** A drag's preview stands until the server has recut the motif, or has refused to. */
  function update() {
    if (preview?.rank !== model.state.rank || (!dragging && settled())) preview = null
    publish()
  }
  function take() {
    listed = JSON.parse(model.listed)
    update()
  }
  model.on("listed", take)
  model.on("state", update)
  model.on("receipt", () => preview && update())
  listen(model, "lama:room", arrange)
  followRange(model, range, draw)
  new ResizeObserver(draw).observe(plot)
  take()
  return root
}
