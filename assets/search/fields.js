// Inputs for settings, which report a value once the user has finished with it.

import {h} from "../shared/dom.js"

// Keys move a slider one step at a time, and each step is no reason to search again.
const SLIDER_SETTLE_MS = 150

export function options(choices) {
  return Object.entries(choices).map(([value, text]) => h("option", {value}, text))
}

// Inputs that the user is still changing. An answer to an earlier change must not overwrite them.
const unsent = new WeakSet()

export function setValue(input, value) {
  if (unsent.has(input) || input.value === String(value)) return
  input.value = value
  if (input.matches(":focus")) input.select?.()
}

export function typedField(attributes, onchange) {
  const input = h("input", attributes)
  input.addEventListener("input", () => unsent.add(input))
  input.addEventListener("blur", () => unsent.delete(input))
  input.addEventListener("change", () => {
    unsent.delete(input)
    onchange(input)
  })
  return input
}

export function numberField(label, help, onchange, attributes = {}) {
  return typedField({type: "number", "aria-label": label, title: help, ...attributes},
    (input) => onchange(input.value === "" ? null : input.valueAsNumber))
}

export function slider(label, oninput, onchange, attributes = {}) {
  let settling = null
  let keyed = false
  const input = h("input", {type: "range", "aria-label": label, oninput, ...attributes})
  const send = () => {
    clearTimeout(settling)
    settling = null
    unsent.delete(input)
    onchange()
  }
  input.addEventListener("input", () => unsent.add(input))
  input.addEventListener("blur", () => settling ? send() : unsent.delete(input))
  input.addEventListener("keydown", () => { keyed = true })
  input.addEventListener("pointerdown", () => { keyed = false })
  input.addEventListener("change", () => {
    clearTimeout(settling)
    settling = setTimeout(send, keyed ? SLIDER_SETTLE_MS : 0)
  })
  return input
}
