// The row of label actions, and the keys that stand for them.

import {listen} from "../shared/component.js"
import {afterClick, fill, h} from "../shared/dom.js"
import {icon, iconButton} from "../shared/icons.js"
import {counted, percent} from "../shared/numbers.js"
import {findMoreOptions} from "./find_more.js"
import {connect} from "./line.js"
import {shownName} from "./names.js"
import {reviewControls, reviewKey} from "./review_bar.js"

const SCORE_HELP = {
  precision: "The share of the motif's occurrences that match a label. They match when they overlap by half of the shorter one.",
  recall: "The share of the labels that an occurrence matches.",
  coverage: "F1 over time: what the occurrences cover against what the labels cover. It is low when the motif is too short.",
}

function scoreLine(state, marks, ask) {
  const {scores, names, target} = state
  const errors = [
    scores.misses > 0 && h("span.legend.miss", {}, `${scores.misses} missed`),
    scores.false_hits > 0 && h("span.legend.false", {}, `${scores.false_hits} false`),
  ].filter(Boolean)
  return h(".scores.row", {role: "group", "aria-label": `Scores of ${state.motif}`},
    h("span.muted.roomy", {}, "Motif vs"),
    h("select", {
      "data-key": "target", "aria-label": "Score against", title: `The labels that ${state.motif} is scored against`,
      onchange: (event) => ask("score_against", names[event.target.selectedIndex]),
    }, names.map((name) => h("option", {selected: name === target}, shownName(name)))),
    Object.entries(SCORE_HELP).map(([name, help]) => {
      const word = name[0].toUpperCase() + name.slice(1)
      return h("span.score.explained", {title: `${word}. ${help}`, "data-score": name},
        h("span.muted", {}, word[0], h("span.spelt", {}, word.slice(1))), " ", h("strong", {}, percent(scores[name])))
    }),
    errors.length > 0 && h(`button.quiet.errors${marks ? "" : ".off"}`, {
      "data-key": "marks", title: `${marks ? "Hide" : "Show"} the misses and false hits in the lane`,
      onclick: () => ask("marks", !marks),
    }, errors))
}

function importer(model, ask) {
  const input = h("input", {type: "file", hidden: true, "aria-label": "Label file"})
  input.addEventListener("change", () => {
    const [file] = input.files
    if (file?.size > model.most_bytes) {
      ask("refuse", `${file.name} is over ${model.most_bytes / 2 ** 20} MB. If it holds labels, drop it on the page instead.`)
    } else if (file) {
      const reader = new FileReader()
      reader.onload = () => ask("import", file.name, reader.result.split("base64,")[1] ?? "")
      reader.onerror = () => ask("refuse", `The browser cannot read ${file.name}.`)
      reader.readAsDataURL(file)
    }
    input.value = ""
  })
  return input
}

/** The action for a key, as [name, ...arguments]. */
function labelKey(event, state) {
  const key = event.key?.toLowerCase()
  if (event.altKey) return null
  if (event.ctrlKey || event.metaKey) return {z: [event.shiftKey ? "redo" : "undo"], y: ["redo"]}[key]
  const reviewing = state.review && reviewKey(event, key)
  if (reviewing) return reviewing
  if (key === "a") return event.shiftKey && ["accept_motif"]
  if (key === "escape") return state.searching ? ["stop"] : state.selected && ["deselect"]
  return {r: ["review_motif"], m: ["find_more"], delete: ["delete"], backspace: ["delete"]}[key]
}

export function render({model}) {
  const bar = h(".bar.row", {role: "toolbar", "aria-label": "Labels"})
  const {ask} = connect(model, draw)
  const options = findMoreOptions(model, ask)
  const file = importer(model, ask)
  const silent = new Set()
  const trouble = h(".trouble.row", {role: "alert", popover: "manual"})
  let shown = ""
  let announced = ""

  function actions(state) {
    const action = (tag, name, text, title, run, disabled) =>
      h(tag, {"data-key": text, "aria-label": text, title, disabled, onclick: run}, icon(name), h("span", {}, text))
    const channels = state.picked.length ? counted(state.picked.length, "picked channel") : "learnt channels"
    return [
      action("button", "check", "Accept motif", "Label every occurrence of the motif (Shift+A)", () => ask("accept_motif"), !state.motif),
      action("button", "review", "Review", "Accept or reject the occurrences one by one (R)", () => ask("review_motif"), !state.motif),
      h(".split", {},
        action("button", "search", state.searching ? "Finding…" : "Find more",
          state.sources.length ? `Find the places most like your labels, on ${channels} (M)` : "Draw a label first",
          () => ask("find_more"), !state.sources.length || state.searching),
        iconButton("down", "Choose examples and channels",
          (event) => options.open(event.currentTarget.parentNode.getBoundingClientRect()),
          {class: state.picked.length ? "square picked" : "square"})),
      h(".grow.middle", {}, state.scores && scoreLine(state, model.marks, ask)),
    ]
  }

  function draw() {
    const {state} = model
    const wanted = JSON.stringify([state, model.marks, silent.size])
    if (!state.names || wanted === shown) return
    shown = wanted
    const problem = silent.size
      ? "The server does not answer, so your last change may not be saved. If it has stopped, start it again and reload."
      : state.unsaved ? `Not saved. ${state.problem} Your labels stay on screen, and Export can save them to a file.`
      : state.problem
    const history = (name, text, keys) => iconButton(name, text, () => ask(name),
      {disabled: !state[name], title: `${text} ${state[name]} (${keys})`})
    bar.classList.toggle("reviewing", Boolean(state.review))
    fill(bar,
      state.review ? reviewControls(state.review, ask) : actions(state),
      history("undo", "Undo", "Ctrl+Z"),
      !state.review && [
        history("redo", "Redo", "Ctrl+Shift+Z"),
        h("button.quiet.import", {
          "data-key": "import", "aria-label": "Import labels", onclick: () => file.click(),
          title: "Import labels: Audacity, Raven, JAMS, .lab, CSV or Sonic Visualiser",
        }, icon("import"), h("span.roomy", {}, "Import")),
      ],
      problem ? h("button.quiet.saved.bad", {title: problem, onclick: () => trouble.togglePopover(true)}, "Not saved")
        : !state.review && state.names.length > 0 && h("span.saved.muted.roomy", {title: "Every edit is saved at once"}, "Saved"))
    fill(trouble, icon("warning"), h("span.grow", {}, problem),
      !silent.size && h("button", {"data-key": "retry", onclick: () => ask("retry")}, "Try again"),
      iconButton("close", "Hide this warning", () => trouble.togglePopover(false)))
    if (trouble.isConnected && problem !== announced) {
      announced = problem
      trouble.togglePopover(Boolean(problem))
    }
  }

  // Heard first, so that the arrows of a review do not also pan the timeline.
  const onKey = (event) => {
    const path = event.composedPath()
    const busy = path[0].matches?.("input:not([type=range], [type=checkbox], [type=radio]), textarea, [contenteditable]")
      || (path[0].matches?.("select") && !event.ctrlKey && !event.metaKey)
      || path.some((node) => node.matches?.("dialog, :popover-open"))
    if (busy || !model.state.open || !bar.checkVisibility({opacityProperty: true})) return
    const action = labelKey(event, model.state)
    if (!action) return
    event.preventDefault()
    if (model.state.review) event.stopPropagation()
    // A key that is held down must not judge a whole queue unheard.
    if (!event.repeat || ["undo", "redo", "step"].includes(action[0])) ask(...action)
  }
  addEventListener("keydown", onKey, true)
  model.on("remove", () => removeEventListener("keydown", onKey, true))
  const redraw = afterClick(draw)
  listen(model, "lama:label-silence", ({detail}) => {
    silent[detail.silent ? "add" : "delete"](detail.model)
    redraw()
  })
  model.on("marks", redraw)
  model.on("after_render", () => {
    shown = ""
    draw()
  })
  draw()
  return h(".frame", {}, bar, options.element, trouble, file)
}
