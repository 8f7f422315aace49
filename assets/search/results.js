// What the search is doing, and the motifs that it has found.

import {act, follow, shortcuts} from "../shared/component.js"
import {fill, h} from "../shared/dom.js"
import {iconButton} from "../shared/icons.js"

// More than these take one line each, so that a scale of twelve kinds fits a small window.
const ROOMY_MOTIFS = 7

function button(model, {text, action, primary}) {
  return h(primary ? "button.primary" : "button", {"data-key": action, onclick: () => act(model, action)}, text)
}

function motifItem(model, {rank, name, colour, size, detail, channels, extent, weak, shown}, {playable, dense}) {
  const picked = rank == null
  return h("li.motif", {style: `--colour: ${colour}`, "data-shown": shown},
    h("button.item", {"aria-pressed": String(shown), "data-key": name, title: [detail, extent].filter(Boolean).join(" · "), onclick: () => picked || act(model, "select", rank)},
      h("span.row", {}, h("span.dot"), h("strong", {}, name), h("span.size.cut", {}, size),
        weak && h("span.weak", {title: "Chance alone would give a match this good."}, "weak")),
      h("span.detail.muted.small.cut", {title: channels}, dense ? detail.split(" · ")[0] : detail)),
    playable && iconButton("play", `Play every occurrence of ${name}`, () => act(model, "play", rank)),
    picked && iconButton("close", "Leave the picked motif", () => act(model, "leave")))
}

export function render({model}) {
  const message = h("span.cut.grow", {role: "status"})
  const cancel = h("button", {onclick: () => act(model, "cancel")}, "Cancel")
  const again = h("button", {onclick: () => act(model, "search")}, "Search again")
  const bar = h("progress", {"aria-label": "Progress"})
  const boxes = h(".boxes")
  const list = h("ol", {"aria-label": "Motifs"})
  const notes = h("ul.notes.muted.small")

  function drawStatus() {
    const {text, detail, busy, fraction, again: offered} = model.status
    message.textContent = text
    message.title = detail
    cancel.hidden = bar.hidden = !busy
    again.textContent = offered
    again.hidden = busy || !offered
    if (fraction == null) bar.removeAttribute("value")
    else bar.value = fraction
  }
  model.on("status", drawStatus)
  drawStatus()

  follow(model, (state) => {
    fill(boxes, state.boxes.map(({level, text, buttons}) =>
      h(`.box.${level}`, {role: level === "error" ? "alert" : "note"},
        h("p", {}, text), buttons.map((each) => button(model, each)))))
    const dense = state.motifs.length > ROOMY_MOTIFS
    fill(list, state.motifs.map((motif) => motifItem(model, motif, {playable: state.playable, dense})))
    fill(notes, state.notes.map((note) => h("li", {}, note)))
    list.classList.toggle("dense", dense)
    list.classList.toggle("stale", state.stale)
    // In the next frame, which lays the page out anyway.
    requestAnimationFrame(() => list.querySelector("[data-shown]")?.scrollIntoView({block: "nearest"}))
  })
  shortcuts(model, {
    ...Object.fromEntries([..."123456789"].map((key, rank) => [key, () => act(model, "select", rank)])),
    "[": () => act(model, "step", -1),
    "]": () => act(model, "step", 1),
  })
  return h(".found", {}, h(".status.row", {}, message, cancel, again, bar), h(".scrolled", {}, boxes, list, notes))
}
