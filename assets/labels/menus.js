// Naming labels and lanes in place, and their menus.

import {showInGallery} from "../gallery/subject.js"
import {isUndo} from "../shared/component.js"
import {fill, h} from "../shared/dom.js"
import {clamp, counted} from "../shared/numbers.js"
import {menu} from "../shared/panels.js"
import {deleteLabel} from "./edits.js"
import {line} from "./line.js"
import {shownName, swatch} from "./names.js"

/** A text field laid over the lanes. `finish` closes it as Enter would. */
export function nameEditor(root) {
  const known = h("datalist", {id: "names"})
  const input = h("input.name-editor", {type: "text", list: "names", maxlength: 200, "aria-label": "Name", hidden: true})
  let editing = null

  const close = (keep) => {
    if (!editing) return null
    const {name, commit} = editing
    const typed = input.value.trim()
    editing = null
    input.blur()
    input.hidden = true
    if (!keep || !typed || typed === name) return null
    commit(typed)
    return {from: name, to: typed}
  }
  input.addEventListener("blur", () => document.hasFocus() && close(true))
  input.addEventListener("keydown", (event) => {
    event.stopPropagation()
    if (event.isComposing) return
    if (event.key === "Enter" || event.key === "Escape") close(event.key === "Enter")
    // With nothing typed, undo means the edit that opened the editor.
    if (isUndo(event) && input.value === editing?.name) {
      event.preventDefault()
      close(false)
      line.step("undo")
    }
  })
  const follow = () => {
    const anchor = editing?.anchor()
    if (!anchor) return
    const [inner, outer] = [anchor.getBoundingClientRect(), root.getBoundingClientRect()]
    input.style.top = `${inner.top + inner.height / 2 - outer.top}px`
    input.style.left = `${clamp(inner.left - outer.left, 4, outer.width - 180)}px`
  }
  return {
    elements: [input, known],
    follow,
    finish: () => close(true),
    open(name, anchor, commit) {
      close(true)
      editing = {name, anchor, commit}
      fill(known, line.view().lanes.slice(0, 50).map((lane) => lane.name !== name && h("option", {value: lane.name})))
      Object.assign(input, {hidden: false, value: name})
      follow()
      input.focus({preventScroll: true})
      input.select()
    },
  }
}

export function laneMenus({renameLane, renameLabel}) {
  const {element, entry, open} = menu("Label actions")

  const colours = (lane) => {
    const choose = (colour) => {
      element.hidePopover()
      line.edit("recolour", lane.name, colour)
    }
    return h(".colours", {},
      line.model.palette.map((colour, index) => h("button.colour", {
        style: `--colour: ${colour}`, "aria-label": `Colour ${index + 1}`,
        "aria-current": String(colour === lane.colour), onclick: () => choose(colour),
      })),
      h("input", {
        type: "color", value: lane.colour, title: "Any other colour", "aria-label": "Any other colour",
        onchange: (event) => choose(event.target.value),
      }))
  }

  return {
    element,
    lane(lane, place) {
      const view = line.view()
      const rejected = view.rejected.filter(({name}) => name === lane.name).length
      line.ask("select", null, lane.name)
      open(place,
        h("h3.cut", {}, `${shownName(lane.name)} · ${counted(lane.count, "label")}`),
        entry("Rename", () => renameLane(lane.name)),
        entry("Show in the gallery", () => showInGallery({name: lane.name})),
        entry("Find more like these", () => line.ask("find_more", "name"), {key: "M"}),
        view.playable && entry("Play all", () => line.ask("play", lane.items.filter(({proposed}) => !proposed).map(({start, end}) => [start, end]))),
        rejected > 0 && entry(`Forget ${counted(rejected, "rejected place")}`, () => line.edit("forget_rejected", lane.name)),
        h("hr"), colours(lane), h("hr"),
        entry(lane.count > 1 ? `Delete all ${lane.count}` : "Delete", () => line.edit("delete_name", lane.name), {tag: ".bad"}))
    },
    label(item, place) {
      line.ask("select", item.id)
      open(place,
        entry("Rename this one", () => renameLabel(item), {key: "F2"}),
        entry("Find more like this one", () => line.ask("find_more", "label")),
        entry("Select its stretch", () => line.ask("stretch", item.start, item.end)),
        h("hr"),
        entry("Delete", () => deleteLabel(item.id), {key: "Del", tag: ".bad"}))
    },
    names(place) {
      open(place, h("h3", {}, "Work on"), h(".names", {}, line.view().lanes.map((lane) =>
        entry([swatch(lane.colour), ` ${shownName(lane.name)}`], () => line.ask("select", null, lane.name), {key: String(lane.count)}))))
    },
  }
}
