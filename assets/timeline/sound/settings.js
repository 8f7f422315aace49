// The panel in which the spectrogram's frequencies, window and contrast are set.

import {fill, h} from "../../shared/dom.js"
import {clamp} from "../../shared/numbers.js"
import {popover} from "../../shared/panels.js"
import {hertzText, lens} from "./lens.js"

const WINDOWS = [64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384]

/** `look` holds contrast and brightness, from -1 to 1. `change` and `changeLook` take what changed. */
export function lensSettings(model, look, change, changeLook) {
  const element = popover("Spectrogram")
  const row = (name, ...controls) => h(".setting", {}, h("span.muted", {}, name), h(".row", {}, controls))
  const bound = (name, side, limits) => h("input", {
    type: "number", min: 0, step: "any", "aria-label": name,
    onchange({target}) {
      if (target.value !== "") change({[side]: clamp(target.valueAsNumber, ...limits())})
      show()
    },
  })
  const low = bound("Lowest frequency", "low", () => [0, lens.high - 1])
  const high = bound("Highest frequency", "high", () => [lens.low + 1, lens.limit])
  const all = h("button.link", {onclick: () => change({low: 0, high: lens.limit})})
  const scale = h("select", {"aria-label": "Frequency scale", onchange: () => change({mel: scale.value === "mel"})},
    h("option", {value: "mel"}, "Mel"), h("option", {value: "linear"}, "Linear"))
  const size = h("select", {"aria-label": "Window", onchange: () => change({window: Number(size.value)})})
  const slider = (name, key) => h("input", {
    type: "range", min: -1, max: 1, step: 0.05, value: look[key], "aria-label": name,
    oninput: ({target}) => changeLook({[key]: target.valueAsNumber}),
  })
  const sliders = [slider("Contrast", "contrast"), slider("Brightness", "brightness")]
  function reset() {
    const [low, high] = model.state.usual
    sliders.forEach((each) => { each.value = 0 })
    changeLook({contrast: 0, brightness: 0})
    change({low, high, window: 0})
  }
  fill(element,
    row("Frequencies", low, "–", high, "Hz"), row("", all), row("Scale", scale), row("Window", size),
    row("Contrast", sliders[0]), row("Brightness", sliders[1]),
    h("hr"), h("button.entry", {onclick: reset}, "Reset"))

  function show() {
    const length = (samples) => `${samples} samples, ${Number((500 * samples / lens.limit).toPrecision(2))} ms`
    ;[low.value, high.value] = [Math.round(lens.low), Math.round(lens.high)]
    all.textContent = `All, up to ${hertzText(lens.limit)}`
    scale.value = lens.mel ? "mel" : "linear"
    fill(size, h("option", {value: 0}, model.window && !lens.window ? `Auto: ${length(model.window)}` : "Auto"),
      WINDOWS.map((samples) => h("option", {value: samples}, length(samples))))
    size.value = lens.window
  }
  model.on("window", () => size.options[0] && model.window && !lens.window && show())
  return {element, show}
}
