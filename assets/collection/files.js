// The files of a collection, and what can be done to all of them.

import {act, follow} from "../shared/component.js"
import {afterClick, fill, h, longName} from "../shared/dom.js"
import {icon} from "../shared/icons.js"
import {countsDialog} from "./counts.js"

const USUAL_CONFIDENCE = 80

const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`

function fileRow(model, {name, done, labels, proposals, problem, found}) {
  const {current, motif} = model.state
  const facts = [counted(labels, "label"), proposals && `${proposals} proposed`, found != null && `${motif}: ${found}`]
  return h("li.file", {"data-shown": name === current},
    h("input", {
      type: "checkbox", checked: done, "aria-label": `${name} is done`, title: "Done", "data-key": `done ${name}`,
      onchange: ({target}) => act(model, "done", name, target.checked),
    }),
    h("button.item", {
      "aria-current": String(name === current), "data-key": name,
      "aria-label": `${name}: ${problem || facts.filter(Boolean).join(", ")}`, onclick: () => act(model, "show", name),
    },
    h("span.row", {}, h("span.grow", {}, longName(name)),
      found > 0 && h("span.badge.found", {title: facts[2]}, String(found)),
      proposals > 0 && h("span.badge.proposed", {title: facts[1]}, `+${proposals}`),
      h(labels ? "span.labels" : "span.labels.muted", {title: facts[0]}, String(labels || "–"))),
    problem && h("span.problem.small", {title: problem}, problem)))
}

/** Review all proposals, or accept those above a confidence. */
function proposalControls(model) {
  const review = h("button.wide", {title: "Go through all files, least certain first", onclick: () => act(model, "review")})
  const least = h("input.grow", {type: "range", min: 0, max: 100, value: USUAL_CONFIDENCE, "aria-label": "Least confidence", oninput: draw})
  const percent = h("span.percent")
  const accept = h("button", {title: "Accept these in all files", onclick: () => act(model, "accept", least.value / 100)})
  const above = h(".row", {}, h("span.muted", {}, "From"), least, percent, accept)
  const accepted = h("span.grow.muted.cut")
  const undo = h(".row", {}, accepted, h("button", {"aria-label": "Undo accepting in all files", onclick: () => act(model, "undo")}, icon("undo"), "Undo"))
  function draw() {
    const {waiting = [], accepted: count} = model.state
    above.hidden = review.hidden = !waiting[0]
    fill(review, icon("review"), `Review ${waiting[0]}`)
    percent.textContent = `${least.value}%`
    accept.textContent = `Accept ${waiting[least.value]}`
    accept.disabled = !waiting[least.value]
    undo.hidden = !count
    accepted.textContent = `Accepted ${count}.`
  }
  return {review, above, undo, draw}
}

export function render({model}) {
  const title = h("strong.cut.grow")
  const progress = h("span.muted.small")
  const list = h("ol", {"aria-label": "Files"})
  const proposals = proposalControls(model)
  const propose = h("button.primary.wide", {
    title: "From the labels so far, propose labels in every file that is not done", onclick: () => act(model, "propose"),
  }, icon("propose"), "Propose for all")
  const together = h("input", {type: "checkbox", onchange: () => act(model, "together", together.checked)})
  const counts = countsDialog(model)
  const showCounts = () => {
    act(model, "count")
    counts.showModal()
  }

  const doing = h("span.cut", {role: "status"})
  const bar = h("progress.grow", {"aria-label": "Progress in all files"})
  const status = h(".row", {}, doing, bar, h("button", {onclick: () => act(model, "cancel", model.status.job)}, "Stop"))
  function drawStatus() {
    const {job, title: text, fraction} = model.status
    status.hidden = !job
    doing.textContent = job ? `${text}…` : ""
    if (fraction == null) bar.removeAttribute("value")
    else bar.value = fraction
  }
  model.on("status", drawStatus)
  drawStatus()

  let scrolledTo = null
  let wasFound = false
  function draw() {
    const {rows, state} = model
    title.textContent = title.title = state.name ?? ""
    progress.textContent = `${rows.filter(({done}) => done).length} of ${rows.length} done`
    list.style.setProperty("--colour", state.colour)
    fill(list, rows.map((row) => fileRow(model, row)))
    if (state.current !== scrolledTo) list.querySelector("[data-shown]")?.scrollIntoView({block: "nearest"})
    scrolledTo = state.current
    together.checked = Boolean(state.together)
    // The motifs of all files are listed on the sidebar's other page.
    if (state.motif && !wasFound) dispatchEvent(new CustomEvent("lama:show-side", {detail: "Search"}))
    wasFound = Boolean(state.together && (wasFound || state.motif))
    proposals.draw()
  }
  model.on("rows", afterClick(draw))
  follow(model, draw)

  return h(".files", {},
    h("header.row", {}, title, progress),
    list,
    h("footer", {}, status, h(".row", {}, propose, proposals.review), proposals.above, proposals.undo,
      h(".row", {},
        h("label.row.grow", {title: "Find motifs whose occurrences lie in different files"}, together, "Search all as one"),
        h("button.quiet", {onclick: showCounts}, "Counts…"))),
    counts)
}
