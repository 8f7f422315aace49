// How much height the lanes may take. They arrange themselves to fit, so that nothing overlaps.

import {shareHeight} from "./geometry.js"

/** `height` is that of all strips, and `sound` the least that the sound is to have, or 0. */
export const room = {height: 400, sound: 0, ...shareHeight(400, 0)}

export function changeRoom(changes) {
  if (Object.entries(changes).every(([name, value]) => room[name] === value)) return
  Object.assign(room, changes)
  Object.assign(room, shareHeight(room.height, room.sound))
  // In the next frame, since this may be told while sizes are being observed.
  requestAnimationFrame(() => dispatchEvent(new Event("lama:room")))
}
