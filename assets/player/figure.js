// Draws one pose of a take into a box of a canvas.

import {clamp} from "../shared/numbers.js"

const EYE_DISTANCE = 4
const FLOOR_LINES = 5
const TRAIL_POINTS = 48
const MOST_TRAILS = 6
const SHORT_BONE = 0.05

/** A function from a point in space to its x and y on the canvas and its nearness. */
function projection(take, centre, box, {yaw, tilt, zoom}) {
  const scale = zoom * Math.min(0.76 * box.height / take.height, 0.44 * box.width / take.reach)
  const [cosYaw, sinYaw, cosTilt, sinTilt] = [Math.cos(yaw), Math.sin(yaw), Math.cos(tilt), Math.sin(tilt)]
  return (point) => {
    const [dx, dy, dz] = point.map((value, axis) => value - centre[axis])
    const ahead = dz * cosYaw - dx * sinYaw
    const near = (ahead * cosTilt + dy * sinTilt) / take.height
    const size = scale * EYE_DISTANCE / Math.max(EYE_DISTANCE - near, 0.5)
    return {
      x: box.x + box.width / 2 + size * (dx * cosYaw + dz * sinYaw),
      y: box.y + box.height / 2 - size * (dy * cosTilt - ahead * sinTilt),
      near,
    }
  }
}

/** A line through the points that breaks at every null. */
function trace(pen, points) {
  pen.beginPath()
  points.forEach((point, i) => point && pen[points[i - 1] ? "lineTo" : "moveTo"](point.x, point.y))
  pen.stroke()
}

/** A disc of grid lines that are fixed in the world, so that walking shows. */
function drawFloor(pen, take, centre, project) {
  const radius = 0.5 * take.height
  const cell = radius / FLOOR_LINES * 2
  for (const [along, across] of [[0, 2], [2, 0]]) {
    for (let at = Math.ceil((centre[across] - radius) / cell); at * cell < centre[across] + radius; at++) {
      const half = Math.sqrt(Math.max(radius ** 2 - (at * cell - centre[across]) ** 2, 0))
      trace(pen, [-half, half].map((offset) =>
        project(Object.assign([0, take.floor, 0], {[along]: centre[along] + offset, [across]: at * cell}))))
    }
  }
  trace(pen, Array.from({length: 49}, (_, i) => i * Math.PI / 24).map((angle) =>
    project([centre[0] + radius * Math.cos(angle), take.floor, centre[2] + radius * Math.sin(angle)])))
}

/** The paths of the motif's outermost joints through an occurrence. */
export function trails(take, marked, [start, end]) {
  const tips = marked.filter((joint) => !marked.some((other) => take.parents[other] === joint))
  const poses = Array.from({length: TRAIL_POINTS}, (_, i) => take.pose(start + (end - start) * i / (TRAIL_POINTS - 1)))
  return tips.slice(0, MOST_TRAILS).map((joint) => poses.map((pose) => pose[joint]))
}

export function drawFigure(pen, take, {time, box, paths}, camera, {marked, colour, ink, line}) {
  const centre = take.centre(time)
  const project = projection(take, centre, box, camera)
  const place = (point) => point && project(point)
  const pose = take.pose(time)
  const points = pose.map(place)
  const width = clamp(Math.min(box.height, 1.5 * box.width) / 105, 1.3, 4)

  pen.save()
  pen.beginPath()
  pen.rect(box.x, box.y, box.width, box.height)
  pen.clip()
  Object.assign(pen, {lineCap: "round", lineJoin: "round", lineWidth: 1, strokeStyle: line})
  drawFloor(pen, take, centre, project)
  Object.assign(pen, {strokeStyle: colour, globalAlpha: 0.3, lineWidth: Math.max(width / 2.5, 1)})
  paths.forEach((path) => trace(pen, path.map(place)))

  const farFirst = [...points.keys()].filter((joint) => points[joint]).sort((a, b) => points[a].near - points[b].near)
  for (const joint of farFirst) {
    const point = points[joint]
    const inMotif = marked.includes(joint)
    pen.strokeStyle = pen.fillStyle = inMotif ? colour : ink
    pen.globalAlpha = inMotif ? 1 : clamp(0.85 + 1.2 * point.near, 0.5, 1)
    const parent = take.parents[joint]
    // Fingers would merge into a blot at the width of a leg.
    const bone = pose[parent] ? Math.hypot(...pose[joint].map((value, axis) => value - pose[parent][axis])) : Infinity
    const size = width * clamp(bone / (SHORT_BONE * take.height), inMotif ? 0.75 : 0.45, 1)
    pen.lineWidth = inMotif ? 1.3 * size : size
    trace(pen, [points[parent], point])
    pen.beginPath()
    pen.arc(point.x, point.y, size * (inMotif ? 1.45 : take.boned ? 0.75 : 1), 0, 2 * Math.PI)
    pen.fill()
  }
  if (!farFirst.length) {
    Object.assign(pen, {fillStyle: ink, globalAlpha: 1, textAlign: "center"})
    pen.fillText("No marker was seen", box.x + box.width / 2, box.y + box.height / 2)
  }
  pen.restore()
}
