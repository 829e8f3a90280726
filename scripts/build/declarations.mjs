// The declarations are written once, as CommonJS, which both module systems can import. So a class has one type
// whether a file of the user's program requires it or imports it.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import ts from 'typescript'

const RELATIVE = /((?:from |import\()(['"])\.{1,2}\/[^'"]+)\.js\2/g

/** The declaration files in `dist` that these entries lead to. */
export function declarationsOf(entries) {
  const files = new Set(entries.map((name) => `entries/${name}.d.cts`))
  for (const file of files) {
    for (const { fileName } of ts.preProcessFile(readFileSync(join('dist', file), 'utf8')).importedFiles)
      if (fileName.startsWith('.')) files.add(posix.join(file, '..', fileName).replace(/\.cjs$/, '.d.cts'))
  }
  return [...files, ...entries.map((name) => `entries/${name}.d.ts`)]
}

/** Turns what the compiler has written into that form, and drops what no entry leads to. */
export function writeDeclarations(entries) {
  const inDist = (ending) => readdirSync('dist', { recursive: true }).filter((name) => name.endsWith(ending))
  for (const file of inDist('.d.ts').map((name) => join('dist', name))) {
    writeFileSync(file.replace(/ts$/, 'cts'), readFileSync(file, 'utf8').replace(RELATIVE, '$1.cjs$2'))
    rmSync(file)
  }
  for (const name of entries) writeFileSync(`dist/entries/${name}.d.ts`, `export * from './${name}.cjs'\n`)
  const used = new Set(declarationsOf(entries).map((name) => join(name)))
  for (const name of inDist('.d.cts')) if (!used.has(name)) rmSync(join('dist', name))
}
