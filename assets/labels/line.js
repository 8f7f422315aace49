// The line to Python, which every script that shows or edits labels shares.
// An edit shows at once as it is foreseen, and is kept until its receipt comes.

import {storage} from "../shared/browser.js"
import {act, answered} from "../shared/component.js"
import {afterClick, h} from "../shared/dom.js"
import {Outbox} from "./outbox.js"

const PATIENCE_MS = 4000

const outbox = new Outbox(storage())
const watchers = new Set()
const preferences = {marks: true}
let places = {}
let foreseen = []
let view = null
let sent = 0
// The number of the last undo or redo. The history is the server's, so these cannot be kept.
let stepped = 0
let timer = null
let silent = false
let lost = false

function changed() {
  // Not at once: a field that is being removed commits from within a redraw.
  if (view) queueMicrotask(() => watchers.forEach((draw) => draw()))
  view = null
}

function awaitReceipt() {
  timer ??= setTimeout(() => {
    silent = true
    changed()
  }, PATIENCE_MS)
}

export const line = {
  model: null,

  /** The state as it will be. It has no `lanes` before Python has spoken. */
  view() {
    if (view) return view
    const status = {waiting: outbox.waiting.length, kept: outbox.waiting.every(({stored}) => stored), silent, lost}
    const known = {...line.model?.state, ...places, ...preferences, ...status, answered: !(line.model?.receipt < stepped)}
    return view = foreseen.reduce((view, {change}) => ({...view, ...change(view)}), known)
  },

  /** Draw whenever the view changes, for as long as the component `model` lives. */
  watch(model, draw) {
    const redraw = afterClick(draw)
    watchers.add(redraw)
    model.on("remove", () => watchers.delete(redraw))
    line.view()
  },

  /** Change what only the browser knows: `marks` is whether misses and false hits show. */
  prefer(changes) {
    Object.assign(preferences, changes)
    changed()
  },

  ask(action, ...args) {
    if (!lost) awaitReceipt()
    sent = lost ? sent + 1 : act(line.model, action, ...args)
  },

  /** Keep what was just asked for as an edit that another session of the server could make. */
  keep(action, ...args) {
    outbox.keep(sent, line.model.state.recording, action, args)
    changed()
  },

  /** The server may have gone on to another recording. The edit then waits for its own. */
  edit(action, ...args) {
    line.ask("edit", line.model.state.recording, action, args)
    line.keep(action, ...args)
  },

  /** Show the outcome of what was just asked for, until its receipt comes. */
  foresee(change) {
    foreseen.push({number: sent, change})
    changed()
  },

  /** "undo" or "redo". */
  step(action) {
    const undone = action === "undo" && outbox.takeBack()
    foreseen = foreseen.filter(({number}) => number !== undone)
    line.ask(action)
    stepped = sent
    changed()
  },
}

export function render({model}) {
  line.model = model
  let recording = null
  function resume() {
    if (recording === model.state.recording) return
    recording = model.state.recording
    foreseen = []
    outbox.resume(recording, (edits) => {
      line.ask("resume", recording, edits)
      return sent
    })
  }
  function takePlaces() {
    places = JSON.parse(model.places)
    changed()
  }
  model.on("places", takePlaces)
  model.on("state", () => {
    resume()
    changed()
  })
  model.on("receipt", () => {
    outbox.confirm(model.receipt, model.astray)
    foreseen = foreseen.filter(({number}) => number > model.receipt)
    clearTimeout(timer)
    timer = null
    silent = false
    if (!answered(model)) awaitReceipt()
    changed()
  })
  model.on("naming", () => dispatchEvent(new CustomEvent("lama:label-name", {detail: model.naming.name})))
  model.document.on_event("connection_lost", () => {
    lost = true
    changed()
  })
  resume()
  takePlaces()
  return h("span")
}
