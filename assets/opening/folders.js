// The files of a drop or a dialog, each with the folder that it lies in.

const MOST_FILES = 20_000

const isHidden = (name) => name.startsWith(".") || name === "__MACOSX"
const promised = (start) => new Promise(start)

async function collect(entry, folder, files) {
  if (entry.isFile) {
    files.push({file: await promised((...done) => entry.file(...done)), folder})
    if (files.length > MOST_FILES) throw new Error(`That is over ${MOST_FILES} files. Drop a part of them.`)
    return
  }
  const reader = entry.createReader()
  const inner = folder ? `${folder}/${entry.name}` : entry.name
  // A reader gives a hundred entries at a time.
  for (let batch; (batch = await promised((...done) => reader.readEntries(...done))).length;) {
    for (const each of batch) if (!isHidden(each.name)) await collect(each, inner, files)
  }
}

/** Call it while the drop event lasts: afterwards the transfer is empty. */
export async function droppedFiles(transfer) {
  const entries = [...transfer.items].map((item) => item.webkitGetAsEntry?.()).filter(Boolean)
  if (!entries.some((entry) => entry.isDirectory)) return chosenFiles(transfer.files)
  const files = []
  for (const entry of entries) await collect(entry, "", files)
  if (!files.length) throw new Error(`${entries[0].name} is empty.`)
  return files
}

export function chosenFiles(list) {
  return [...list]
    .map((file) => ({file, folder: (file.webkitRelativePath ?? "").split("/").slice(0, -1).join("/")}))
    .filter(({file, folder}) => !folder || ![...folder.split("/").slice(1), file.name].some(isHidden))
}
