import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'

function licenceIn(folder) {
  const textOf = (pattern) =>
    readdirSync(folder)
      .filter((name) => pattern.test(name))
      .map((name) => readFileSync(join(folder, name), 'utf8'))[0]
  const text = textOf(/^licen[cs]e/i) ?? /^#* *Licen[cs]e$(.*)/ims.exec(textOf(/^readme/i) ?? '')?.[1]
  if (!text) throw new Error(`${folder} states no licence`)
  return text
}

/** The libraries in a bundle ask that their licences go with each copy. */
export function licencesOf(moduleIds) {
  const folderOf = (file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file.replaceAll('\\', '/'))?.[0] ?? []
  const byText = new Map()
  for (const folder of [...new Set(moduleIds.flatMap(folderOf))].sort()) {
    const text = licenceIn(folder).trim()
    byText.set(text, [...(byText.get(text) ?? []), folder.replace(/^.*node_modules\//, '')])
  }
  return [...byText].map(([text, names]) => `${names.join(', ')}\n\n${text}`).join('\n\n\n')
}
