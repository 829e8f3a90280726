// Holds the direction of imports: a folder of src/ imports only from those before it in LAYERS.
import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join, relative, sep } from 'node:path'
import ts from 'typescript'

const LAYERS = 'xml schema codec contract soap build config security client rest server testing cli'.split(' ')
const ENTRIES = ['index.ts', 'build.ts']
const WITHOUT_IO = LAYERS.slice(0, LAYERS.indexOf('soap') + 1)
const IO_MODULE = /^(node:)?(fs|net|tls|dns|dgram|http|https|http2|child_process)(\/|$)|^(axios|koa)$/
const COMPILER = /^(typescript|tsx)(\/|$)/

const root = process.argv[2] ?? 'src'
const folderOf = (file) => (file.includes(sep) ? file.split(sep)[0] : '')

function complaint(file, specifier) {
  const folder = folderOf(file)
  if (folder && !LAYERS.includes(folder)) return 'is in a folder that has no place among the layers'
  if (WITHOUT_IO.includes(folder) && IO_MODULE.test(specifier)) return `does I/O through ${specifier}`
  if (folder !== 'build' && COMPILER.test(specifier)) return `imports ${specifier}, which only build/ may`
  if (!specifier.startsWith('.') || ENTRIES.includes(file)) return undefined
  const target = relative(root, join(root, dirname(file), specifier))
  const isLater =
    ENTRIES.includes(target.replace(/js$/, 'ts')) || LAYERS.indexOf(folderOf(target)) > LAYERS.indexOf(folder)
  return isLater ? `imports ${specifier}, from a later layer` : undefined
}

for (const file of readdirSync(root, { recursive: true }).filter((name) => name.endsWith('.ts'))) {
  for (const { fileName } of ts.preProcessFile(readFileSync(join(root, file), 'utf8')).importedFiles) {
    const problem = complaint(file, fileName)
    if (!problem) continue
    console.error(`${join(root, file)} ${problem}`)
    process.exitCode = 1
  }
}
