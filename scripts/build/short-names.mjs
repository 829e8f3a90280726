// Finds the property names that only Castile's own code can see. A user's minifier must keep every property's name,
// since it cannot know this, and such names are a tenth of a minified client.

import { minifySync } from 'rolldown/utils'
import ts from 'typescript'

const isOurs = (node) => !node.getSourceFile().isDeclarationFile
const isMember = (node) => ts.isClassElement(node) || ts.isTypeElement(node) || ts.isParameter(node)
const isPrivate = (node) => ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private

/** The names of all properties that a user of these entries can reach, through any type. */
function publicNames(checker, entries) {
  const names = new Set()
  const types = new Set()
  const addTypeOf = (symbol) => types.add(checker.getTypeOfSymbol(symbol))
  for (const exported of entries.flatMap((file) => checker.getExportsOfModule(checker.getSymbolAtLocation(file)))) {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported
    addTypeOf(symbol).add(checker.getDeclaredTypeOfSymbol(symbol))
  }
  // A generic type may lead to new instances of itself without end.
  const visits = new Map()
  for (const type of types) {
    const parts = [type.types, type.aliasTypeArguments, type.target && checker.getTypeArguments(type)]
    for (const part of parts.flat()) if (part) types.add(part)
    const { symbol } = type
    visits.set(symbol, (visits.get(symbol) ?? 0) + 1)
    const isOwn = symbol?.declarations?.some(isOurs)
    if (isOwn ? visits.get(symbol) > 20 : !(type.objectFlags & ts.ObjectFlags.Mapped)) continue
    for (const property of type.getProperties().filter((one) => !one.declarations?.some(isPrivate))) {
      names.add(property.name)
      // The portable build refuses this option, whose type leads to most of the reader.
      if (property.name !== 'security') addTypeOf(property)
    }
    for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
      types.add(signature.getReturnType())
      for (const parameter of signature.parameters) addTypeOf(parameter)
    }
  }
  return names
}

/** Sorts each name in a file into `members`, of a class or an interface, or `kept`, where anything else may hang on it. */
function sortNames(checker, file, members, kept) {
  const variantsOf = (type) => (type?.isUnion() ? type.types : [type ?? []].flat())
  const keepAllOf = (node) => {
    for (const type of variantsOf(checker.getTypeAtLocation(node)))
      for (const { name } of checker.isArrayLikeType(type) ? [] : type.getProperties()) kept.add(name)
  }
  const requireMember = ({ text = '' }, type) => {
    const declared = variantsOf(type).flatMap(
      (one) => checker.getApparentType(one).getProperty(text)?.declarations ?? [],
    )
    if (declared.length === 0 || !declared.every((one) => isOurs(one) && isMember(one))) kept.add(text)
  }
  const visit = (node) => {
    const { name, parent } = node
    if (ts.isPropertyAccessExpression(node)) requireMember(name, checker.getTypeAtLocation(node.expression))
    else if (ts.isBindingElement(node) && ts.isObjectBindingPattern(parent))
      requireMember(node.propertyName ?? name, checker.getTypeAtLocation(parent))
    else if (parent && ts.isObjectLiteralExpression(parent) && name)
      requireMember(name, checker.getContextualType(parent))
    else if (name && isMember(node) && (!ts.isParameter(node) || node.modifiers)) members.add(name.text)
    // What is indexed or listed goes by the names as text.
    if (ts.isElementAccessExpression(node) || ts.isForInStatement(node)) keepAllOf(node.expression)
    if (
      ts.isCallExpression(node) &&
      /^(Object\.(keys|entries|hasOwn)|JSON\.stringify|Reflect\.)/.test(node.expression.getText())
    )
      keepAllOf(node.arguments[0])
    ts.forEachChild(node, visit)
  }
  visit(file)
}

/** `files` are the sources in the build, and `entries` those among them that users import. */
export function internalNames(program, files, entries) {
  const checker = program.getTypeChecker()
  const sourcesOf = (paths) => paths.flatMap((path) => program.getSourceFile(path) ?? [])
  const [members, kept] = [new Set(), publicNames(checker, sourcesOf(entries))]
  for (const file of sourcesOf(files)) sortNames(checker, file, members, kept)
  // The language and the host call these by name.
  for (const name of ['then', 'next', 'return', 'throw', 'done', 'value', 'toJSON', 'toString', 'valueOf'])
    kept.add(name)
  return [...members].filter((name) => name?.length > 3 && !kept.has(name))
}

/**
 * Renames those properties throughout a build, unless its code quotes them or one of `libraries` has them too. Each new
 * name holds a `$`, which no XML name does, so none can meet a key of a user's value.
 */
export function shorten(files, names, libraries) {
  const whole = files.map(({ code }) => code).join('\n')
  const uses = new Map()
  for (const [word] of whole.matchAll(/[\w$]+/g)) uses.set(word, (uses.get(word) ?? 0) + 1)
  const kept = new Set([...whole.matchAll(/(?<=["'`])\w+(?=["'`])/g), ...libraries.matchAll(/\w+/g)].flat())
  const letters = [...'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ']
  const short = [
    ...letters.flatMap((one) => [`$${one}`, `${one}$`]),
    ...letters.flatMap((one) => letters.map((other) => `${one}$${other}`)),
  ]
  const chosen = names.filter((name) => uses.has(name) && !kept.has(name)).sort((a, b) => uses.get(b) - uses.get(a))
  const cache = Object.fromEntries(chosen.map((name, index) => [name, short[index]]))
  const mangleProps = { include: new RegExp(`^(${chosen.join('|').replaceAll('$', '\\$')})$`), cache }
  return files.map(({ fileName, code }) => {
    const options = { compress: true, mangle: false, mangleProps, codegen: { removeWhitespace: false } }
    const { code: shortened, errors } = minifySync(fileName, code, options)
    if (errors.length > 0) throw new Error(`${fileName}: ${errors[0].message}`)
    return { fileName, code: shortened }
  })
}
