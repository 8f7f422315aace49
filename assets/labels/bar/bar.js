// The row of label actions, and the keys that stand for them.

import {isInOverlay, isShown} from "../../shared/browser.js"
import {fill, h} from "../../shared/dom.js"
import {icon, iconButton} from "../../shared/icons.js"
import {counted, percent} from "../../shared/numbers.js"
import {motifs} from "../../timeline/motifs.js"
import {deleteLabel} from "../edits.js"
import {line} from "../line.js"
import {shownName} from "../names.js"
import {findMoreOptions} from "./find_more.js"
import {proposalOptions, reviewControls, reviewKey} from "./review.js"
import {savingStatus} from "./saving.js"

const {ask} = line

const SCORE_HELP = {
  precision: "The share of the motif's occurrences that match a label. They match when they overlap by half of the shorter one.",
  recall: "The share of the labels that an occurrence matches.",
  coverage: "F1 over time: what the occurrences cover against what the labels cover. It is low when the motif is too short.",
}

function scoreLine(state) {
  const {scores, target, marks} = state
  const names = state.lanes.filter(({count}) => count).map(({name}) => name)
  const errors = [["misses", "missed"], ["false_hits", "false"], ["undecided", "to review"]]
    .filter(([kind]) => scores[kind].length)
    .map(([kind, word]) => h(`span.legend.${kind}`, {}, `${scores[kind].length} ${word}`))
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
      onclick: () => line.prefer({marks: !marks}),
    }, errors))
}

function importer() {
  const input = h("input", {type: "file", hidden: true, "aria-label": "Label file"})
  input.addEventListener("change", () => {
    const [file] = input.files
    const most = line.model.most_bytes
    if (file?.size > most) {
      ask("notify", `${file.name} is over ${most / 2 ** 20} MB. If it holds labels, drop it on the page instead.`, "error")
    } else if (file) {
      const reader = new FileReader()
      reader.onload = () => line.edit("import", file.name, reader.result.split("base64,")[1] ?? "")
      reader.onerror = () => ask("notify", `The browser cannot read ${file.name}.`, "error")
      reader.readAsDataURL(file)
    }
    input.value = ""
  })
  return input
}

function acceptMotif() {
  ask("accept_motif")
  if (motifs.shown) line.keep("label_spans", motifs.shown.spans)
}

/** What a key does, if anything. */
function labelKey(event, state) {
  const key = event.key?.toLowerCase()
  if (event.altKey) return null
  if (event.ctrlKey || event.metaKey) {
    const step = {z: event.shiftKey ? "redo" : "undo", y: "redo"}[key]
    return step && (() => line.step(step))
  }
  const reviewing = state.review && reviewKey(event, key)
  if (reviewing || event.repeat) return reviewing
  if (key === "a") return event.shiftKey && acceptMotif
  if (key === "escape") return state.searching ? () => ask("stop") : state.selected && (() => ask("select"))
  if (key === "delete" || key === "backspace") return state.selected && (() => deleteLabel(state.selected))
  const action = {r: state.proposals.length ? "review_proposals" : "review_motif", m: "find_more"}[key]
  return action && (() => ask(action))
}

export function render({model}) {
  const bar = h(".bar.row", {role: "toolbar", "aria-label": "Labels"})
  const options = findMoreOptions()
  const proposing = proposalOptions()
  const file = importer()
  const trouble = h(".trouble.row", {role: "alert", popover: "manual"})
  let shown = ""
  let announced = ""

  function actions(state) {
    const action = (tag, name, text, title, run, disabled) =>
      h(tag, {"data-key": name, "aria-label": text, title, disabled, onclick: run}, icon(name), h("span", {}, text))
    const beside = ({currentTarget}) => currentTarget.parentNode.getBoundingClientRect()
    const channels = state.picked.length ? counted(state.picked.length, "picked channel") : "learnt channels"
    const proposed = state.proposals.length
    return [
      action("button", "check", "Accept motif", "Label every occurrence of the motif (Shift+A)", acceptMotif, !state.motif),
      action("button", "review", "Review", `Accept or reject the motif's occurrences one by one${proposed ? "" : " (R)"}`,
        () => ask("review_motif"), !state.motif),
      h(".split", {},
        action("button", "search", state.searching ? "Finding…" : "Find more",
          state.sources.length ? `Find the places most like your labels, on ${channels} (M)` : "Draw a label first",
          () => ask("find_more"), !state.sources.length || state.searching),
        iconButton("down", "Choose examples and channels", (event) => options.open(beside(event)),
          {class: state.picked.length ? "square picked" : "square"})),
      proposed > 0 ? h(".split", {},
        action("button.picked", "propose", `${proposed.toLocaleString("en")} proposed`, "Review the proposals, least certain first (R)",
          () => ask("review_proposals")),
        iconButton("down", "Accept the sure proposals", (event) => proposing.open(beside(event)), {class: "square picked"}))
      : state.proposes && state.items.length > 0
        && action("button", "propose", "Propose", "Propose labels for the rest, from those made so far", () => ask("propose")),
      h(".grow.middle", {}, state.scores && scoreLine(state)),
    ]
  }

  function draw() {
    const state = line.view()
    if (!state.lanes) return
    const {items, rejected, proposals, ...rest} = state
    const wanted = JSON.stringify([rest, proposals.length])
    if (wanted === shown) return
    shown = wanted
    const {word, text, bad} = savingStatus(state)
    const history = (name, text, keys, also) => iconButton(name, text, () => line.step(name),
      {disabled: !state[name] && !also, title: `${text} ${state[name]} (${keys})`})
    bar.classList.toggle("reviewing", Boolean(state.review))
    bar.classList.toggle("full", !state.review && (proposals.length > 0 || state.proposes))
    fill(bar,
      state.review ? reviewControls(state.review) : actions(state),
      history("undo", "Undo", "Ctrl+Z", state.waiting),
      !state.review && [
        history("redo", "Redo", "Ctrl+Shift+Z"),
        h("button.quiet.import", {
          "data-key": "import", "aria-label": "Import labels", onclick: () => file.click(),
          title: `Import labels: ${line.model.formats.join(", ")}`,
        }, icon("import"), h("span.roomy", {}, "Import")),
      ],
      bad ? h("button.quiet.saved.bad", {title: text, onclick: () => trouble.togglePopover(true)}, word)
        : !state.review && (items.length > 0 || word !== "Saved") && h("span.saved.muted", {title: text}, word))
    fill(trouble, icon("warning"), h("span.grow", {}, text),
      state.problem && h("button", {"data-key": "retry", onclick: () => ask("retry")}, "Try again"),
      iconButton("close", "Hide this warning", () => trouble.togglePopover(false)))
    const problem = bad ? state.problem || word : ""
    if (trouble.isConnected && problem !== announced) {
      announced = problem
      trouble.togglePopover(bad === true)
    }
  }

  // Heard first, so that the arrows of a review do not also pan the timeline.
  const onKey = (event) => {
    const [path, state] = [event.composedPath(), line.view()]
    const command = event.ctrlKey || event.metaKey
    const busy = path[0].matches?.("input:not([type=range], [type=checkbox], [type=radio]), textarea, [contenteditable]")
      || (!command && path[0].matches?.("select"))
      || (!state.review && path[0].dataset?.ownKeys?.split(" ").includes(event.key))
      || isInOverlay(path)
    const run = !busy && state.recording && isShown(bar) && labelKey(event, state)
    if (!run) return
    event.preventDefault()
    if (state.review) event.stopPropagation()
    run()
  }
  addEventListener("keydown", onKey, true)
  model.on("remove", () => removeEventListener("keydown", onKey, true))
  line.watch(model, draw)
  model.on("after_render", () => {
    shown = ""
    draw()
  })
  draw()
  return h("div", {}, h(".frame", {}, bar), options.element, proposing.element, trouble, file, model.get_child("line"))
}
