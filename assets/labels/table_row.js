// One label in the table, with a field for each of its columns.

import {isUndo} from "../shared/component.js"
import {h} from "../shared/dom.js"
import {iconButton} from "../shared/icons.js"
import {deleteLabel, foreseeLabel} from "./edits.js"
import {line} from "./line.js"
import {swatch} from "./names.js"

export const ROW_PX = 26

function lengthText(length, {unit, dated}) {
  const [size, name] = (dated && [[86400, "days"], [3600, "h"], [60, "min"]].find(([size]) => length >= 2 * size)) || [1, unit]
  return length ? `${Number((length / size).toFixed(3))} ${name}` : "instant"
}

/** The width of the point and what follows it, in digits. Times are aligned on it. */
export function decimals(text) {
  return text.includes(".") ? text.length - text.indexOf(".") - 0.5 : 0
}

/** The columns after the length: frequencies for a sound, the note, and those of the user. */
export function moreColumns({sound, items}, added) {
  const titles = new Set([...items.flatMap(({columns}) => columns ? Object.keys(columns) : []), ...added])
  const frequency = (title, bound, side) => ({
    title, kind: "hertz", text: ({band}) => band ? String(Number(band[side].toFixed(1))) : "",
    commit: (id, text) => line.edit("set_frequency", id, bound, text),
  })
  const words = (title, column, text, changed) => ({
    title, kind: "words", text,
    commit(id, typed) {
      line.edit("set_text", id, column, typed)
      line.foresee(({items}) => ({items: items.map((item) => item.id === id ? {...item, ...changed(item, typed)} : item)}))
    },
  })
  return [
    ...(sound ? [frequency("Low (Hz)", "low", 0), frequency("High (Hz)", "high", 1)] : []),
    words("Note", null, ({note}) => note ?? "", (_, note) => ({note})),
    ...[...titles].map((title) => words(title, title,
      ({columns = {}}) => Object.hasOwn(columns, title) ? columns[title] : "",
      ({columns}, text) => ({columns: {...columns, [title]: text}}))),
  ]
}

/** One row, kept for as long as its label is in sight so that typing is never interrupted. */
export function tableRow(id, columns, moveFocus) {
  const {ask} = line
  const inputs = []
  const field = (kind, label, commit) => {
    const input = h(`input.${kind}`, {type: "text", "aria-label": label, spellcheck: "false", autocomplete: "off"})
    const column = inputs.push(input) - 1
    const edited = () => input.value !== input.shown
    const send = () => edited() && commit(input.shown = input.value)
    input.addEventListener("focus", () => ask("select", id))
    input.addEventListener("blur", send)
    input.addEventListener("keydown", (event) => {
      const step = {ArrowUp: -1, ArrowDown: 1}[event.key]
      if (event.isComposing) return
      if (step) moveFocus(id, column, step)
      else if (event.key === "Enter") send()
      else if (event.key === "Escape") [input.value = input.shown, input.blur()]
      else if (isUndo(event) && !edited()) line.step("undo")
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
  const typed = (key, ...edit) => (text) => {
    line.edit(...edit, text)
    foreseeLabel(id, {[key]: text})
  }
  const mark = swatch("none")
  const name = field("name", "Name", typed("name", "set_name", id))
  const start = field("time", "Start", typed("from", "set_time", id, "start"))
  const end = field("time", "End", typed("to", "set_time", id, "end"))
  const more = columns.map(({kind, title, commit}) => field(kind, title, (text) => commit(id, text)))
  const length = h("span.length.muted", {role: "cell"})
  const play = iconButton("play", "Play", () => ask("visit", id))
  const show = iconButton("search", "Show in the timeline", () => ask("visit", id))
  const cell = (...children) => h(".row", {role: "cell"}, children)
  const element = h(".line", {role: "row"}, cell(play, show), cell(mark, name), cell(start), cell(end), length,
    more.map((input) => cell(input)), cell(iconButton("trash", "Delete", () => deleteLabel(id))))
  element.inputs = inputs
  element.show = (item, index, colour, view) => {
    element.style.top = `${index * ROW_PX}px`
    element.setAttribute("aria-selected", id === view.selected)
    mark.style.background = colour
    play.hidden = !view.playable
    show.hidden = view.playable
    name.show(item.name)
    start.show(item.from, view.decimals - decimals(item.from))
    end.show(item.to, view.decimals - decimals(item.to))
    more.forEach((input, at) => input.show(columns[at].text(item)))
    length.textContent = lengthText(item.end - item.start, view)
  }
  return element
}
