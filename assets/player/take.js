// A take in memory: its pose at any time, and the measures that a camera needs. y points up.

import {clamp} from "../shared/numbers.js"

const MEASURED_FRAMES = 300

/** The take that the player has, and the motif's joints, for other views that draw it. */
export const stage = {take: null, marked: []}

function quantile(values, share) {
  const sorted = values.filter(Number.isFinite).sort((a, b) => a - b)
  return sorted[Math.floor(share * (sorted.length - 1))]
}

/** Lowest and highest y and the middle on the floor, of the joints that are not in a gap. */
function bounds(pose) {
  const seen = pose.filter(Boolean)
  const mean = (axis) => seen.reduce((sum, point) => sum + point[axis], 0) / seen.length
  const heights = seen.map((point) => point[1])
  const [x, z] = [mean(0), mean(2)]
  const reach = Math.max(...seen.map((point) => Math.hypot(point[0] - x, point[2] - z)))
  return seen.length ? {x, z, low: Math.min(...heights), high: Math.max(...heights), reach} : null
}

/** Many rigs hang the hips from a first joint that lies on the floor and is no part of the body. */
function isAnchor(parents, poses) {
  const onFloor = (pose) => {
    const box = bounds(pose)
    return pose[0] && pose[0][1] - box.low < 0.08 * (box.high - box.low)
  }
  const branches = parents.some((parent, joint) => parent > 0 && parents.indexOf(parent) !== joint)
  return branches && parents.filter((parent) => parent === 0).length === 1 && poses.every(onFloor)
}

export class Take {
  /** `bytes` holds each frame's time as float64, then its positions as float32. */
  constructor({joints, parents, pairs}, bytes) {
    Object.assign(this, {joints, parents, pairs})
    const frames = bytes.byteLength / (8 + 12 * joints.length)
    this.times = new Float64Array(bytes, 0, frames)
    this.positions = new Float32Array(bytes, 8 * frames)
    this.step = (this.times.at(-1) - this.times[0]) / Math.max(frames - 1, 1)
    this.boned = parents.some((parent) => parent >= 0)
    this.anchor = -1

    // Quantiles, so that one stray marker does not shrink the figure to a dot.
    const count = Math.min(frames, MEASURED_FRAMES)
    const times = Array.from({length: count}, (_, i) => this.times[Math.floor(i * frames / count)])
    this.firstSeen = times.find((time) => this.pose(time).some(Boolean)) ?? 0
    if (isAnchor(parents, times.map((time) => this.pose(time)))) this.anchor = 0
    const boxes = times.map((time) => bounds(this.pose(time))).filter(Boolean)
    const measure = (value, share) => quantile(boxes.map(value), share) ?? 0
    const roam = (axis) => measure((box) => box[axis], 0.98) - measure((box) => box[axis], 0.02)
    this.floor = measure((box) => box.low, 0.1)
    this.reach = measure((box) => box.reach, 0.95)
    this.height = Math.max(measure((box) => box.high - box.low, 0.97), this.reach)
    // A lone marker has no size of its own, so the camera stands still and shows its whole path.
    this.fixed = null
    if (!this.height) {
      this.height = this.reach = Math.max(roam("x"), roam("z"), roam("low")) || 1
      this.fixed = [measure((box) => box.x, 0.5), measure((box) => box.low, 0.5), measure((box) => box.z, 0.5)]
    }
  }

  /** Each joint's [x, y, z] between the two nearest frames, or null in a gap. */
  pose(time) {
    const {times, positions} = this
    let [before, after] = [0, times.length - 1]
    while (after - before > 1) {
      const middle = (before + after) >> 1
      if (times[middle] <= time) before = middle
      else after = middle
    }
    const share = clamp((time - times[before]) / (times[after] - times[before]) || 0, 0, 1)
    return this.joints.map((_, joint) => {
      const [a, b] = [before, after].map((frame) => 3 * (frame * this.joints.length + joint))
      const point = [0, 1, 2].map((axis) => {
        const between = positions[a + axis] + share * (positions[b + axis] - positions[a + axis])
        return Number.isFinite(between) ? between : positions[(share < 0.5 ? a : b) + axis]
      })
      return joint !== this.anchor && point.every(Number.isFinite) ? point : null
    })
  }

  /** Where the camera looks: at the body, steadied over nearby frames, and level while it fits. */
  centre(time) {
    if (this.fixed) return this.fixed
    const boxes = [-24, -12, 0, 12, 24].map((frames) => bounds(this.pose(time + frames * this.step))).filter(Boolean)
    const mean = (name) => boxes.reduce((sum, box) => sum + box[name], 0) / boxes.length || 0
    const room = 0.56 * this.height
    return [mean("x"), clamp(this.floor + this.height / 2, mean("high") - room, mean("low") + room), mean("z")]
  }

  /** The turn about the vertical that makes the figure face the viewer at this time. */
  facing(time) {
    const pose = this.pose(time)
    const across = (axis) => this.pairs.reduce((sum, [left, right]) =>
      pose[left] && pose[right] ? sum + pose[left][axis] - pose[right][axis] : sum, 0)
    return Math.atan2(across(2), across(0))
  }
}
