// Holds the layout of src/: a folder imports only from those before it in LAYERS, through their index.ts, and files
// form no circle of imports, apart from the codec's recursion.
import { readdirSync, readFileSync } from 'node:fs'
import { join, posix, sep } from 'node:path'
import ts from 'typescript'

const WITHOUT_NODE = 'base xml schema codec contract soap'.split(' ')
const WITH_NODE =
  'transport telemetry security options config load document client typegen server rest workbench build app testing cli platforms'
const LAYERS = [...WITHOUT_NODE, ...WITH_NODE.split(' '), 'entries']
const COMPILER = /^(typescript|tsx)(\/|$)/
const RECURSIVE = /^codec\/(model|read|write|conform)\//

const root = process.argv[2] ?? 'src'
const folderOf = (file) => file.split('/')[0]
const targetOf = (file, specifier) => posix.join(file, '..', specifier).replace(/\.js$/, '.ts')

function complaint(file, specifier, source) {
  const folder = folderOf(file)
  if (!LAYERS.includes(folder)) return 'is in a folder that has no place among the layers'
  const isForTypes = new RegExp(`import type [^']*'${specifier}'`).test(source)
  if (WITHOUT_NODE.includes(folder) && /^(node:|axios$|koa$)/.test(specifier) && !isForTypes)
    return `imports ${specifier}, which needs Node`
  if (folder !== 'build' && COMPILER.test(specifier)) return `imports ${specifier}, which only build/ may`
  const target = specifier.startsWith('.') ? targetOf(file, specifier) : file
  if (folderOf(target) === folder) return undefined
  if (LAYERS.indexOf(folderOf(target)) > LAYERS.indexOf(folder)) return `imports ${specifier}, from a later layer`
  // Behind a front door, the libraries' types would become part of ours.
  return ['index.ts', 'libraries.cjs'].some((door) => target === `${folderOf(target)}/${door}`)
    ? undefined
    : `imports ${specifier}, and not that folder's index.ts`
}

function report(file, problem) {
  console.error(`${join(root, file)} ${problem}`)
  process.exitCode = 1
}

const imports = new Map()
for (const name of readdirSync(root, { recursive: true }).filter((one) => /\.tsx?$/.test(one))) {
  const [file, source] = [name.replaceAll(sep, '/'), readFileSync(join(root, name), 'utf8')]
  const specifiers = ts.preProcessFile(source).importedFiles.map(({ fileName }) => fileName)
  for (const problem of specifiers.flatMap((one) => complaint(file, one, source) ?? [])) report(file, problem)
  imports.set(
    file,
    specifiers.flatMap((one) => (one.startsWith('.') ? targetOf(file, one) : [])),
  )
}

const visited = new Set()
function findCircles(file, path) {
  const circle = path.includes(file) ? path.slice(path.indexOf(file)) : []
  const subfolders = new Set(circle.map((one) => RECURSIVE.exec(one)?.[1] ?? one))
  if (subfolders.size > 1) report(file, `is in a circle of imports: ${circle.join(', ')}`)
  if (visited.has(file)) return
  visited.add(file)
  for (const target of imports.get(file) ?? []) findCircles(target, [...path, file])
}
for (const file of imports.keys()) findCircles(file, [])
