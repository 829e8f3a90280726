// The builds for Node: ES modules, and CommonJS for the loaders that cannot require one, such as Jest's.
import { ERRORS, isLibraries, joinModules, outside } from './join.mjs'

const STAND_INS = {
  cjs: { 'app/unbundled.js': 'commonjs/unbundled.js', 'build/import-source.js': 'commonjs/import-source.js' },
}

function place(imported, isPackage) {
  if (isLibraries(imported)) return outside(`../${imported}`)
  return isPackage ? outside(imported) : null
}

/** Gives the files of one format, for `entries` as `joinModules` takes them. */
export async function buildForNode(entries, format) {
  const options = { format, place, standIns: STAND_INS[format], input: { platform: 'node' } }
  // One file holds just what the main entry loads at start. Servers need most of that too.
  const alone = await joinModules({ ...options, entries: { main: 'entries/castile' } })
  const atStart = new Set(alone.filter(({ isEntry }) => isEntry))
  for (const { imports } of atStart) for (const part of alone) if (imports.includes(part.fileName)) atStart.add(part)
  const core = new Set([...atStart].flatMap(({ moduleIds }) => moduleIds))
  // A program that only marks a class, or only throws a fault, gets none of it.
  const light = { name: 'light', test: /[\\/]base[\\/](errors|markers|converter)\.js$/, priority: 1 }
  const groups = [light, { name: 'core', test: (file) => core.has(file) && !/[\\/]entries[\\/]/.test(file) }]
  return joinModules({ ...options, entries: { ...entries, [ERRORS]: ERRORS }, output: { codeSplitting: { groups } } })
}
