// The settings of the search. An empty field leaves the choice to the engine.

const SLIDER_STEPS = 200
// Keys move a slider one step at a time, and each step is no reason to search again.
const SLIDER_SETTLE_MS = 150

const METHODS = {
  auto: "Automatic",
  paper: "LAMA as published",
  "per-pair": "LAMA, channels per pair",
  mstamp: "mSTAMP",
  "mstamp-mdl": "mSTAMP with MDL",
  emd: "EMD*",
  "kmotifs-f": "K-Motifs, first f channels",
  "kmotifs-all": "K-Motifs, all channels",
}
const DISTANCES = {
  zed: "Shape only (z-normalised)",
  ed: "Shape and level (Euclidean)",
  cosine: "Cosine",
  cid: "Complexity-invariant (CID)",
}
const SCOPES = {all: "Everything", stretch: "The selected stretch", unlabelled: "What is not labelled"}

function caption(name, symbol, help) {
  return h("span.caption.explained", {title: help}, name, symbol && h("span.symbol", {}, symbol))
}

function options(choices) {
  return Object.entries(choices).map(([value, text]) => h("option", {value}, text))
}

function numberField(label, help, onchange, attributes = {}) {
  const input = h("input", {type: "number", "aria-label": label, title: help, ...attributes})
  input.addEventListener("change", () => onchange(input.value === "" ? null : input.valueAsNumber))
  return input
}

function slider(label, oninput, onchange, attributes = {}) {
  let settling = null
  const input = h("input", {type: "range", "aria-label": label, oninput, ...attributes})
  input.addEventListener("change", () => {
    clearTimeout(settling)
    settling = setTimeout(onchange, SLIDER_SETTLE_MS)
  })
  return input
}

/** A whole number with a slider, whose leftmost place means that it is not set. */
function countControl({name, symbol, help, unset, least}, onchange) {
  const field = numberField(name, help, onchange, {placeholder: unset, min: least, step: 1})
  const value = () => (track.valueAsNumber < least ? null : track.valueAsNumber)
  const show = (count) => {
    field.value = count ?? ""
    track.setAttribute("aria-valuetext", count ?? unset)
  }
  const track = slider(`${name}, slider`, () => show(value()), () => onchange(value()), {min: least - 1})
  return {
    element: h(".control", {}, h(".row", {}, caption(name, symbol, help), field), h(".slider", {}, track)),
    set(count, most) {
      track.max = Math.max(most, count ?? 0)
      track.value = count ?? least - 1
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
  const text = (frames) => (size() === 1 ? frames : Number((frames / size()).toPrecision(3)))
  const names = ["Shortest length", "Longest length"]
  const fields = names.map((name, side) => numberField(name, help, (value) => {
    if (value == null) return onchange(null)
    const frames = Math.round(clamp(value * size(), limits[0], limits[1]))
    onchange(side ? [Math.min(shown[0], frames), frames] : [frames, Math.max(shown[1], frames)])
  }, {step: "any", min: 0}))
  const logRange = () => Math.log(limits[1] / limits[0]) || 1
  const tracks = names.map((name, side) => slider(`${name}, slider`, () => {
    const frames = Math.round(limits[0] * Math.exp(logRange() * tracks[side].value / SLIDER_STEPS))
    show(side ? [Math.min(shown[0], frames), frames] : [frames, Math.max(shown[1], frames)], true, side)
  }, () => onchange(shown), {min: 0, max: SLIDER_STEPS}))
  const rail = h(".slider.double", {}, tracks)
  const reset = h("button.link.small", {title: "Choose the length from the data", onclick: () => onchange(null)}, "auto")

  function show(range, fixed, moving = null) {
    shown = range
    range.forEach((frames, side) => {
      const place = clamp(Math.log(frames / limits[0]) / logRange(), 0, 1)
      if (side !== moving) tracks[side].value = place * SLIDER_STEPS
      tracks[side].setAttribute("aria-valuetext", `${text(frames)} ${unit.value}`)
      rail.style.setProperty(side ? "--to" : "--from", `${100 * place}%`)
      fields[side].value = fixed ? text(frames) : ""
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

function moreDialog(model, configure) {
  const select = (name, choices) =>
    h("select", {onchange: ({target}) => configure({[name]: target.value})}, options(choices))
  const inputs = {
    method: select("method", METHODS),
    distance: select("distance", DISTANCES),
    exclusion: numberField("Exclusion", null, (exclusion) => configure({exclusion}), {placeholder: "auto", step: 0.05, min: 0}),
    top: numberField("Motifs to list", null, (top) => configure({top}), {placeholder: "auto", step: 1, min: 1}),
    scheduler: h("input", {
      type: "text", placeholder: "this computer", spellcheck: "false",
      onchange: ({target}) => configure({scheduler: target.value.trim()}),
    }),
    exact: h("input", {type: "checkbox", onchange: ({target}) => configure({exact: target.checked})}),
  }
  const row = (key, name, symbol, help) => {
    inputs[key].setAttribute("aria-label", name)
    inputs[key].setAttribute("aria-description", help)
    return h("label.option", {},
      h("span", {}, h("span.caption", {}, name, symbol && h("span.symbol", {}, symbol)), h("span.muted.small", {}, help)),
      inputs[key])
  }
  const element = dialog("More settings",
    row("method", "Method", null, "Automatic chooses length, repeats and channels from the data."),
    row("distance", "Distance", null, "What makes two stretches alike."),
    row("exclusion", "Exclusion", "α", "Occurrences start at least this share of the length apart; 1 allows no overlap."),
    row("top", "Motifs to list", null, "The most distinct motifs to look for."),
    row("exact", "Always search exactly", null, "Otherwise a long recording is searched in a reduced version first."),
    row("scheduler", "Dask scheduler", null, "The address of a cluster to search on, such as tcp://127.0.0.1:8786."),
    h(".row", {},
      h("button", {onclick: () => act(model, "reset")}, "Reset all settings"), h(".grow"),
      h("button.primary", {onclick: () => element.close()}, "Done")))
  const set = (settings) => Object.entries(inputs).forEach(([key, input]) => {
    if (input.type === "checkbox") input.checked = settings[key]
    else input.value = settings[key] ?? ""
  })
  return {element, set}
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

  follow(model, (state) => {
    if (!state.settings) return
    length.set(state.length)
    f.set(state.settings.f, state.searched)
    repeats.set(state.settings.k_max, 50)
    scope.value = state.settings.scope
    more.set(state.settings)
    channelsButton.textContent = state.channels_text
    moreButton.textContent = state.changed ? `More (${state.changed})…` : "More…"
  })
  return h(".settings", {},
    length.element, f.element, repeats.element,
    h(".row", {}, caption("Search in", null, scopeHelp), scope),
    h(".row.buttons", {}, channelsButton, moreButton),
    more.element, picker.element)
}
