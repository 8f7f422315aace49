// Inputs for settings, which report a value once the user has finished with it.

// Keys move a slider one step at a time, and each step is no reason to search again.
const SLIDER_SETTLE_MS = 150

function options(choices) {
  return Object.entries(choices).map(([value, text]) => h("option", {value}, text))
}

// Inputs that the user is still changing. An answer to an earlier change must not overwrite them.
const unsent = new WeakSet()

function setValue(input, value) {
  if (unsent.has(input) || input.value === String(value)) return
  input.value = value
  if (input.matches(":focus")) input.select?.()
}

function numberField(label, help, onchange, attributes = {}) {
  const input = h("input", {type: "number", "aria-label": label, title: help, ...attributes})
  input.addEventListener("input", () => unsent.add(input))
  input.addEventListener("blur", () => unsent.delete(input))
  input.addEventListener("change", () => {
    unsent.delete(input)
    onchange(input.value === "" ? null : input.valueAsNumber)
  })
  return input
}

function slider(label, oninput, onchange, attributes = {}) {
  let settling = null
  let keyed = false
  const input = h("input", {type: "range", "aria-label": label, oninput, ...attributes})
  const send = () => {
    unsent.delete(input)
    onchange()
  }
  input.addEventListener("input", () => unsent.add(input))
  input.addEventListener("blur", () => unsent.delete(input))
  input.addEventListener("keydown", () => { keyed = true })
  input.addEventListener("pointerdown", () => { keyed = false })
  input.addEventListener("change", () => {
    clearTimeout(settling)
    settling = setTimeout(send, keyed ? SLIDER_SETTLE_MS : 0)
  })
  return input
}
