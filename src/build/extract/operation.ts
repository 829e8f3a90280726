import { capitalize } from '../../xml/index.js'
import type { MemberMetadata, OperationMetadata, OperationOptions } from '../metadata.js'
import ts from '../source/compiler.js'
import { methodDocumentationOf, resultDocumentationOf, symbolDocumentationOf } from '../source/documentation.js'
import { failAt, placeOf, requireXmlName } from '../source/errors.js'
import { annotationOf, propertiesInOrder } from '../source/symbols.js'
import { requireResolved } from '../source/unresolved.js'
import { failAtSite, type Mapping, type Site } from '../types/mapping.js'
import { checkMembers, checkUse, mapProperty, TEXT_KEY } from '../types/members.js'
import { notesAt } from '../types/notes.js'
import { isObjectType } from '../types/structures.js'
import { readFaults } from './faults.js'
import { parametersOf, valueOfParameter } from './parameters.js'

export function readOperation(
  symbol: ts.Symbol,
  method: ts.MethodDeclaration,
  options: OperationOptions,
  mapping: Mapping,
): OperationMetadata {
  const { checker } = mapping
  if (ts.isComputedPropertyName(method.name)) failAt(method, 'a remote method cannot have a computed name')
  const { name } = symbol
  const stem = capitalize(options.name ?? requireXmlName(name, method))
  const [signature] = checker.getNonNullableType(checker.getTypeOfSymbol(symbol)).getCallSignatures()
  if (!signature || symbol.declarations?.length !== 1) failAt(method, `${name} is overloaded; give it one signature`)

  const site: Site = { declaration: method, label: name, fallbackName: stem, direction: 'parameter' }
  const operation = {
    name,
    documentation: methodDocumentationOf(method),
    parameters: parametersOf(signature, checker).map((parameter) => readParameter(parameter, site, mapping)),
    ...readResult(signature, method, site, options, mapping),
    faults: readFaults(method, mapping),
    ...placeOf(method),
  }
  checkMembers(operation.parameters, site, name)
  if (options.oneWay) requireNoReply(operation, method)
  return operation
}

function requireNoReply({ name, result, faults, parameters }: OperationMetadata, method: ts.Node): void {
  const hasHeader = parameters.some(({ header }) => header?.endsWith('out'))
  const excess = (result && 'a result') || (faults.length > 0 && 'a fault') || (hasHeader && 'a header in its reply')
  if (excess) failAt(method, `${name} is one-way, so it cannot have ${excess}`)
}

function readParameter(symbol: ts.Symbol, operation: Site, mapping: Mapping): MemberMetadata {
  const { checker } = mapping
  const { name, valueDeclaration: declaration } = symbol
  if (!declaration || !ts.isParameter(declaration) || declaration.dotDotDotToken) {
    failAt(declaration ?? operation.declaration, `${operation.label} has a rest parameter; take an array`)
  }
  if (!ts.isIdentifier(declaration.name))
    failAt(declaration, `${operation.label} has a destructured parameter; name it`)
  const { type, header } = valueOfParameter(symbol, checker)
  const notes = notesAt(checker, declaration, header ? 'a header' : 'a parameter')
  const site: Site = {
    declaration,
    label: `parameter ${name} of ${operation.label}`,
    fallbackName: operation.fallbackName + capitalize(requireXmlName(name, declaration)),
    direction: header === 'out' ? 'result' : 'parameter',
  }
  const slot = mapping.slotFor(type, site, notes)
  checkUse(slot, site, mapping)
  const defaultSource = declaration.initializer?.getText()
  const optional = slot.optional || defaultSource !== undefined || checker.isOptionalParameter(declaration)
  return {
    name,
    ...slot,
    optional,
    defaultSource,
    documentation: symbolDocumentationOf(declaration),
    ...(header && { header }),
  }
}

function readResult(
  signature: ts.Signature,
  method: ts.MethodDeclaration,
  operation: Site,
  options: OperationOptions,
  mapping: Mapping,
): Pick<OperationMetadata, 'result' | 'results'> {
  const { checker } = mapping
  const type = checker.getAwaitedType(signature.getReturnType()) ?? signature.getReturnType()
  const site: Site = {
    declaration: method,
    label: `the result of ${operation.label}`,
    fallbackName: `${operation.fallbackName}Result`,
    direction: 'result',
  }
  if (options.results) return { results: readResults(type, site, mapping) }
  if (type.flags & (ts.TypeFlags.VoidLike | ts.TypeFlags.Never)) return { result: undefined }
  const result = mapping.slotFor(type, site, notesAt(checker, method, 'a result'))
  checkUse(result, site, mapping)
  return { result: { ...result, documentation: resultDocumentationOf(method) } }
}

function readResults(type: ts.Type, site: Site, mapping: Mapping): MemberMetadata[] {
  const { checker } = mapping
  const annotation = annotationOf(site.declaration)
  if (annotation) requireResolved(checker, annotation)
  if (!isObjectType(type, mapping) || type.getProperty(TEXT_KEY))
    failAtSite(site, 'with the option results, it must be an object with a member for each')
  const members = propertiesInOrder(checker, type).flatMap(
    (one) => mapProperty(one, site.fallbackName, site, mapping) ?? [],
  )
  // Callers get a sole result without an object around it.
  if (members.length < 2 && !members[0]?.xml?.attribute)
    failAtSite(site, 'it has fewer than two members; return the one value, and name it with the option result')
  checkMembers(members, site, site.label)
  return members
}
