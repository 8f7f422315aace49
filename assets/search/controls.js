// The settings of the search. An empty field leaves the choice to the engine.

import {act, answered, follow} from "../shared/component.js"
import {fill, h} from "../shared/dom.js"
import {clamp} from "../shared/numbers.js"
import {channelPicker} from "./channels.js"
import {numberField, options, setValue, slider} from "./fields.js"
import {moreDialog} from "./more.js"

const SLIDER_STEPS = 200
const SCOPES = {all: "Everything", stretch: "The selected stretch", unlabelled: "What is not labelled"}

function caption(name, symbol, help) {
  return h("span.caption.explained", {title: help}, name, symbol && h("span.symbol", {}, symbol))
}

/** A whole number with a slider, whose leftmost place means that it is not set. */
function countControl({name, symbol, help, unset, least}, onchange) {
  const field = numberField(name, help, onchange, {placeholder: unset, min: least, step: 1})
  const value = () => (track.valueAsNumber < least ? null : track.valueAsNumber)
  const show = (count) => {
    setValue(field, count ?? "")
    track.setAttribute("aria-valuetext", count ?? unset)
  }
  const track = slider(`${name}, slider`, () => show(value()), () => onchange(value()), {min: least - 1})
  return {
    element: h(".control", {}, h(".row", {}, caption(name, symbol, help), field), h(".slider", {}, track)),
    set(count, most) {
      track.max = Math.max(most, count ?? 0)
      setValue(track, count ?? least - 1)
      show(count)
    },
  }
}

/** The shortest and longest length, in frames or a unit of time, on a logarithmic slider. */
function lengthControl(onchange) {
  const help = "How long one occurrence may be. Give the same value twice for one exact length."
  let limits = [3, 4]
  let shown = [3, 4]
  let state = null
  const unit = h("select", {"aria-label": "Unit of length", onchange: () => set(state)})
  const size = () => (unit.value === "frames" ? 1 : state.unit_frames)
  const text = (frames) => (size() === 1 ? Math.round(frames) : Number((frames / size()).toPrecision(3)))
  const withEnd = (side, frames) => (side ? [Math.min(shown[0], frames), frames] : [frames, Math.max(shown[1], frames)])
    .map((end) => Math.round(clamp(end, limits[0], limits[1])))
  const names = ["Shortest length", "Longest length"]
  const fields = names.map((name, side) => numberField(name, help, (value) => {
    if (value == null) return onchange(null)
    const frames = Math.round(clamp(value * size(), limits[0], limits[1]))
    shown = withEnd(side, frames)
    onchange(shown)
  }, {step: "any", min: 0}))
  const logRange = () => Math.log(limits[1] / limits[0]) || 1
  const tracks = names.map((name, side) => slider(`${name}, slider`, () => {
    const frames = Math.round(limits[0] * Math.exp(logRange() * tracks[side].value / SLIDER_STEPS))
    show(withEnd(side, frames), true, side)
  }, () => onchange(shown), {min: 0, max: SLIDER_STEPS}))
  const rail = h(".slider.double", {}, tracks)
  const reset = h("button.link.small", {title: "Choose the length from the data", onclick: () => onchange(null)}, "auto")

  function show(range, fixed, moving = null) {
    shown = range
    range.forEach((frames, side) => {
      const place = clamp(Math.log(frames / limits[0]) / logRange(), 0, 1)
      if (side !== moving) setValue(tracks[side], place * SLIDER_STEPS)
      tracks[side].setAttribute("aria-valuetext", `${text(frames)} ${unit.value}`)
      rail.style.setProperty(side ? "--to" : "--from", `${100 * place}%`)
      fields[side].classList.toggle("long", String(text(frames)).length > 5)
      setValue(fields[side], fixed ? text(frames) : "")
      fields[side].placeholder = text(frames)
    })
    rail.classList.toggle("automatic", !fixed)
    reset.hidden = !fixed
  }
  function set(next) {
    if (next.unit !== state?.unit) fill(unit, options({[next.unit]: next.unit, frames: "frames"}))
    state = next
    limits = next.limits
    show(next.value ?? next.automatic, next.value != null)
  }
  return {
    set,
    element: h(".control", {},
      h(".row", {}, caption("Length", "l", help), fields[0], "–", fields[1], unit),
      h(".row", {}, rail, h(".reset.small.muted", {}, reset, h("span", {}, "auto")))),
  }
}

export function render({model}) {
  const configure = (changes) => act(model, "configure", changes)
  const length = lengthControl((length) => configure({length}))
  const f = countControl({
    name: "Channels per motif", symbol: "f", unset: "auto", least: 1,
    help: "How many channels carry a motif. The search picks which ones.",
  }, (f) => configure({f}))
  const repeats = countControl({
    name: "Repeats, at most", symbol: "k", unset: "all", least: 2,
    help: "The most occurrences that one motif may have.",
  }, (k_max) => configure({k_max}))
  const scopeHelp = "Drag along the ruler under the timeline to select a stretch."
  const scope = h("select", {
    "aria-label": "Search in", title: scopeHelp, onchange: () => act(model, "scope", scope.value),
  }, options(SCOPES))
  const more = moreDialog(model, configure)
  const picker = channelPicker(configure)
  const channelsButton = h("button.grow", {title: "Choose the channels to search", onclick: () => picker.show(model.channels, model.state.settings)})
  const moreButton = h("button", {title: "Method, distance, exclusion and cluster", onclick: () => more.element.showModal()})

  // A receipt redraws too: a value that was out of range has been brought back.
  function draw() {
    const {state} = model
    if (!state.settings || !answered(model)) return
    length.set(state.length)
    f.set(state.settings.f, state.searched)
    repeats.set(state.settings.k_max, 50)
    scope.value = state.settings.scope
    more.set(state.settings)
    channelsButton.textContent = state.channels_text
    moreButton.textContent = state.changed ? `More (${state.changed})…` : "More…"
  }
  model.on("receipt", draw)
  follow(model, draw)
  return h(".settings", {},
    length.element, f.element, repeats.element,
    h(".row", {}, caption("Search in", null, scopeHelp), scope),
    h(".row.buttons", {}, channelsButton, moreButton),
    more.element, picker.element)
}
