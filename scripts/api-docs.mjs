// The API reference, from the declarations and doc comments of the public entries.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'

const ROOT = join(import.meta.dirname, '..')
const { exports: paths } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'))
const ENTRIES = Object.keys(paths)
  .filter((path) => !path.endsWith('.json'))
  .map((path) => ({
    name: `castile${path.slice(1)}`,
    file: join(ROOT, 'src/entries', `${path.slice(2) || 'castile'}.ts`),
  }))

const program = ts.createProgram(
  ENTRIES.map(({ file }) => file),
  { strict: true, module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ESNext, types: ['node'] },
)
const checker = program.getTypeChecker()

const oneLine = (text) => text.replace(/\s+/g, ' ').trim()
const textOf = (documented) => oneLine(ts.displayPartsToString(documented.getDocumentationComment(checker)))
const cell = (text) => text.replaceAll('|', '\\|')
const FORMAT = ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.UseAliasDefinedOutsideCurrentScope

/** The members that a user can call or read. Those of options are in the reference of options. */
function membersOf(symbol) {
  const type = checker.getDeclaredTypeOfSymbol(symbol)
  const isOwn = (node) =>
    !node.getSourceFile().isDeclarationFile &&
    (ts.isTypeElement(node) || ts.isClassElement(node) || ts.isParameter(node))
  const isHidden = (node) => ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier
  const shown = type.isUnion() ? [] : type.getProperties()
  return shown
    .filter(({ name, declarations: [node] = [] }) => /^[$a-z]/.test(name) && node && isOwn(node) && !isHidden(node))
    .map((member) => ({
      name: member.name + (member.flags & ts.SymbolFlags.Optional ? '?' : ''),
      type: oneLine(typeTextOf(member)),
      text: textOf(member),
    }))
}

function typeTextOf(member) {
  const [node] = member.declarations
  if (!ts.isFunctionLike(node) || ts.isAccessor(node))
    return (
      node.type?.getText().replace(/\/\*\*.*?\*\//gs, '') ??
      checker.typeToString(checker.getTypeOfSymbol(member), undefined, FORMAT)
    )
  return `${parametersOf(checker.getSignatureFromDeclaration(node))} => ${resultOf(checker.getSignatureFromDeclaration(node))}`
}

const resultOf = (signature) =>
  oneLine(signature.declaration.type?.getText() ?? checker.typeToString(signature.getReturnType(), undefined, FORMAT))

/** Names alone, since the types of options are long and the reference of options spells them out. */
function parametersOf({ declaration }) {
  const nameOf = ({ name }) => (ts.isIdentifier(name) ? name.text.replace(/^(_|given$)/, '') || 'options' : 'options')
  const isOptional = (node) => node.questionToken || node.initializer || node.dotDotDotToken
  // A rest parameter is a tuple here, which makes an argument optional only for some contracts.
  const shown = (node) => (nameOf(node) === 'rest' ? 'args?, options?' : nameOf(node) + (isOptional(node) ? '?' : ''))
  return `(${declaration.parameters.map(shown).join(', ')})`
}

function describe(exported) {
  const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported
  const [signature] = symbol.flags & ts.SymbolFlags.Value ? checker.getTypeOfSymbol(symbol).getCallSignatures() : []
  // A function that an entry wraps has its comment where it is declared.
  const documented = textOf(symbol) || !signature ? symbol : signature
  const example = documented.getJsDocTags(checker).find(({ name }) => name === 'example')
  return {
    symbol,
    name: exported.name,
    text: textOf(documented),
    signature: signature && `${exported.name}${parametersOf(signature)}: ${resultOf(signature)}`,
    example: example && ts.displayPartsToString(example.text).replaceAll('\\@', '@').trim(),
    members: signature ? [] : membersOf(symbol),
    definition: symbol.declarations.filter(ts.isTypeAliasDeclaration).map((node) => oneLine(node.type.getText()))[0],
  }
}

/** Each entry with what it exports. */
export const publicApi = () =>
  ENTRIES.map(({ name, file }) => ({
    name,
    exports: checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
      .map(describe)
      .sort((a, b) => !a.signature - !b.signature || a.name.localeCompare(b.name, 'en')),
  }))

function sectionOf({ name, text, signature, example, members, definition }) {
  const rows = members.map((one) => `| \`${one.name}\` | \`${cell(one.type)}\` | ${cell(one.text)} |`)
  return [
    `### \`${name}\``,
    signature && `\`${signature}\``,
    definition && rows.length === 0 && `\`${definition.replace(/\/\*\*.*?\*\/ /g, '')}\``,
    text,
    example && `\`\`\`ts\n${example}\n\`\`\``,
    rows.length > 0 && ['| Member | Type | Meaning |', '| --- | --- | --- |', ...rows].join('\n'),
  ].filter(Boolean)
}

export function apiReference() {
  const described = new Set()
  const parts = [
    '# API',
    'All that the package exports, by entry: functions, and then classes and types. [Options](options.md) has the members\nof the option types. `npm run docs` writes this page from the declarations.',
  ]
  for (const { name, exports } of publicApi()) {
    const repeated = exports.filter(({ symbol }) => described.has(symbol))
    parts.push(`## \`${name}\``)
    if (repeated.length > 0) parts.push(`As above: ${repeated.map((one) => `\`${one.name}\``).join(', ')}.`)
    parts.push(...exports.filter((one) => !repeated.includes(one)).flatMap(sectionOf))
    for (const { symbol } of exports) described.add(symbol)
  }
  return `${parts.join('\n\n')}\n`
}
