// Holds `validate` to libxml2, on examples of every contract in a manifest, [{ name, entry }], and on broken copies of
// them. With a file of schemas and instances, one { name, schema, files, instance } a line, it does so for those too.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { loadSchema } from '../src/document/index.js'
import { loadSchemas } from '../src/load/index.js'
import { declaration, escapeAttribute } from '../src/xml/index.js'
import { compare, withBrokenCopies } from '../test/support/libxml2.mjs'

const [ROOTS_EACH, COPIES_EACH, SHOWN] = [8, 16, 40]
/** The two differ on a few corners of XML Schema, which docs/unsupported.md names. */
const NEEDED = 0.998
const XSD = 'http://www.w3.org/2001/XMLSchema'

const [manifest, pairs] = process.argv.slice(2)
if (!manifest) throw new Error('Usage: check-corpus-validation.mjs <manifest.json> [pairs.jsonl]')
const scratch = mkdtempSync(join(tmpdir(), 'castile-validation-'))
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }))

function folderWith(files) {
  const folder = mkdtempSync(join(scratch, 'schemas-'))
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), text)
  }
  return folder
}

const attribute = (name, value) => (value ? ` ${name}="${escapeAttribute(value)}"` : '')

/** A contract's schemas as files for libxml2, which loads one file for each namespace. Gives the file to start from. */
function schemaFiles({ schemas: { sources } }) {
  const namespaces = [...new Set(sources.map(({ namespace }) => namespace))]
  const importsFor = (own) =>
    namespaces
      .map((one, index) =>
        one === own ? '' : `<import xmlns="${XSD}"${attribute('namespace', one)} schemaLocation="ns${index}.xsd"/>`,
      )
      .join('')
  const hub = (namespace, content) =>
    `<schema xmlns="${XSD}"${attribute('targetNamespace', namespace)}>${content}</schema>`
  const files = { 'all.xsd': hub('urn:all', importsFor('urn:all')) }
  const includes = namespaces.map(() => '')
  for (const [index, { node, namespace }] of sources.entries()) {
    const { scope, attributes, children, document } = node
    const { text: tag } = node.open().tagName
    const start = [
      ...[...scope.prefixes].filter((one) => one !== 'xml').map((one) => declaration(one, scope.namespaceOf(one))),
      ...attributes.filter((one) => !one.namespace).map(({ local, value }) => attribute(local, value)),
    ]
    const content = children
      .filter(({ local }) => local !== 'import' && local !== 'include')
      .map((child) => document.source.slice(child.start, child.end))
    files[`${index}.xsd`] = `<${tag}${start.join('')}>${importsFor(namespace)}${content.join('\n')}</${tag}>`
    includes[namespaces.indexOf(namespace)] += `<include schemaLocation="${index}.xsd"/>`
  }
  for (const [index, namespace] of namespaces.entries()) files[`ns${index}.xsd`] = hub(namespace, includes[index])
  return join(folderWith(files), 'all.xsd')
}

function exampleOf(schema, root) {
  try {
    return [schema.write(root, schema.example(root))]
  } catch (error) {
    if (error.name === 'ContractError') return []
    throw error
  }
}

async function* corpus() {
  for (const { name, entry } of JSON.parse(readFileSync(manifest, 'utf8'))) {
    const wsdl = resolve(dirname(manifest), entry)
    const schema = await loadSchema(wsdl)
    const roots = schema.roots.filter((_, index, all) => index % Math.ceil(all.length / ROOTS_EACH) === 0)
    const documents = roots.flatMap((root) => exampleOf(schema, root))
    if (documents.length > 0) yield { name, schema, file: schemaFiles((await loadSchemas(wsdl)).model), documents }
  }
}

async function* instances() {
  for (const line of readFileSync(pairs, 'utf8').split('\n').filter(Boolean)) {
    const { name, files, schema: entry, instance } = JSON.parse(line)
    const file = join(folderWith(files), entry)
    const schema = await loadSchema(file, { values: { dateTime: 'string' } })
    const given = instance.replace(/^\uFEFF?<\?xml.*?\?>/s, '')
    yield { name, schema, file, given, documents: [schema.write(schema.rootOf(instance), schema.read(instance))] }
  }
}

async function check(what, subjects) {
  const outcomes = []
  let [judged, seed] = [0, 0]
  for await (const { name, schema, file, given, documents } of subjects) {
    const cases = documents.flatMap((xml) => withBrokenCopies(xml, COPIES_EACH, ++seed))
    const compared = compare(schema, file, given ? [{ damage: 'given', xml: given }, ...cases] : cases)
    if (compared) judged++
    for (const { xml, ...outcome } of compared ?? []) outcomes.push({ name, ...outcome })
  }
  const differing = outcomes.filter(({ agrees }) => !agrees)
  for (const { name, damage, ours, theirs } of differing.slice(0, SHOWN))
    console.error(
      `${name} (${damage})\n  ours: ${JSON.stringify(ours).slice(0, 500)}\n  libxml2: ${JSON.stringify(theirs).slice(0, 500)}`,
    )
  const [agreeing, invalid] = [outcomes.length - differing.length, outcomes.filter(({ theirs }) => theirs.length > 0)]
  const excused = outcomes.filter(({ isExcused }) => isExcused).length
  console.log(
    `${what}: libxml2 compiles ${judged}, and agrees on ${agreeing} of ${outcomes.length} documents. It refuses ${invalid.length}; ${excused} break a rule that is not checked.`,
  )
  if (invalid.length === 0 || agreeing < outcomes.length * NEEDED) process.exitCode = 1
}

await check('Contracts', corpus())
if (pairs) await check('Schemas with instances', instances())
