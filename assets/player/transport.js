// What is cued, and what plays. The playhead goes out as "lama:playhead".

import {clamp} from "../shared/numbers.js"
import {Run} from "./clock.js"
import {SilentOutput, SoundOutput} from "./outputs.js"

function announce(type, detail) {
  window.dispatchEvent(new CustomEvent(type, {detail}))
}

/** What is cued, where it stands, and whether it runs. */
export class Transport {
  constructor(media, settings, {onchange, onreach, onerror}) {
    Object.assign(this, {media, settings, onchange, onreach, onerror})
    this.output = media.sound ? new SoundOutput(media) : new SilentOutput(media)
    this.cued = null
    this.place = null
    this.run = null
  }

  /** The cued spans, widened by the context unless they run on to the end of the recording. */
  spans() {
    const {duration} = this.media
    const {spans, onward} = this.cued ?? {spans: [[0, duration]], onward: true}
    const margin = onward ? 0 : this.settings.context * (this.output.perSecond ?? 1)
    return spans.map(([start, end]) => [Math.max(start - margin, 0), Math.min(end + margin, duration)])
  }

  cue(spans, {onward = false, play = true} = {}) {
    this.halt()
    const playable = spans.filter(([start, end]) => end > start && start < this.media.duration)
    this.cued = playable.length ? {spans: playable, onward} : null
    this.place = null
    if (this.cued && play) this.play()
    else this.rest(onward ? this.cued?.spans[0][0] : null)
  }

  seek(time, play) {
    const {duration} = this.media
    this.cue([[clamp(time, 0, duration), duration]], {onward: true, play: play || Boolean(this.run)})
  }

  play() {
    const spans = this.spans()
    const {index, time} = this.place ?? {index: 0, time: 0}
    const place = {index, time: clamp(time, ...spans[index])}
    const run = this.run = new Run(this.output, spans, place, this.settings)
    announce("lama:play", {spans, speed: this.settings.speed, loop: this.settings.loop})
    let reached = null
    const frame = () => {
      if (run !== this.run) return
      const {index, time} = run.place()
      if (spans.length > 1 && index !== reached) this.onreach(...this.cued.spans[reached = index])
      announce("lama:playhead", {time, playing: true})
      requestAnimationFrame(frame)
    }
    frame()
    run.finished.catch(this.onerror).then(() => {
      if (run === this.run) this.cue(this.cued?.spans ?? [], {...this.cued, play: false})
    })
    this.onchange()
  }

  toggle() {
    if (!this.run) return this.play()
    this.halt()
    this.rest(this.place.time)
  }

  /** Go on from the same place with the settings as they now are. */
  refresh() {
    if (!this.run) return
    this.halt()
    this.play()
  }

  halt() {
    if (!this.run) return
    this.place = this.run.place()
    this.run.stop()
    this.run = null
  }

  rest(time) {
    announce("lama:playhead", {time: time ?? null, playing: false})
    this.onchange()
  }

  close() {
    this.cue([])
    this.output.close()
  }
}
