import { capitalize } from '../../xml/index.js'
import type { MemberMetadata, OperationMetadata, TypeUse } from '../metadata.js'
import ts from '../source/compiler.js'
import { methodDocumentationOf, resultDocumentationOf, symbolDocumentationOf } from '../source/documentation.js'
import { failAt, placeOf, requireXmlName } from '../source/errors.js'
import { isOwnExport } from '../source/own-package.js'
import { facetTagsAt } from '../types/facets.js'
import type { Mapping, Site } from '../types/mapping.js'
import { readFaults } from './faults.js'

export function readOperation(symbol: ts.Symbol, method: ts.MethodDeclaration, mapping: Mapping): OperationMetadata {
  const { checker } = mapping
  if (ts.isComputedPropertyName(method.name)) failAt(method, 'a remote method cannot have a computed name')
  const name = requireXmlName(symbol.name, method)
  const [signature] = checker.getNonNullableType(checker.getTypeOfSymbol(symbol)).getCallSignatures()
  if (!signature || symbol.declarations?.length !== 1) failAt(method, `${name} is overloaded; give it one signature`)

  const last = signature.parameters.at(-1)
  const lastType = last && checker.getNonNullableType(checker.getTypeOfSymbol(last))
  const parameters = signature.parameters.slice(0, isOwnExport(lastType?.getSymbol(), 'Context') ? -1 : undefined)
  return {
    name,
    documentation: methodDocumentationOf(method),
    parameters: parameters.map((parameter) => readParameter(parameter, name, method, mapping)),
    result: readResult(signature, name, method, mapping),
    faults: readFaults(method, mapping),
    ...placeOf(method),
  }
}

function readParameter(symbol: ts.Symbol, operation: string, method: ts.Node, mapping: Mapping): MemberMetadata {
  const declaration = symbol.valueDeclaration
  if (!declaration || !ts.isParameter(declaration) || declaration.dotDotDotToken) {
    failAt(declaration ?? method, `${operation} has a rest parameter; take an array`)
  }
  if (!ts.isIdentifier(declaration.name)) failAt(declaration, `${operation} has a destructured parameter; name it`)
  const name = requireXmlName(symbol.name, declaration)
  const slot = mapping.slotFor(
    mapping.checker.getTypeOfSymbol(symbol),
    {
      declaration,
      label: `parameter ${name} of ${operation}`,
      fallbackName: capitalize(operation) + capitalize(name),
      direction: 'parameter',
    },
    facetTagsAt(declaration),
  )
  const defaultSource = declaration.initializer?.getText()
  const optional = slot.optional || defaultSource !== undefined || mapping.checker.isOptionalParameter(declaration)
  return { name, ...slot, optional, defaultSource, documentation: symbolDocumentationOf(declaration) }
}

function readResult(
  signature: ts.Signature,
  operation: string,
  method: ts.MethodDeclaration,
  mapping: Mapping,
): TypeUse | undefined {
  const type = mapping.checker.getAwaitedType(signature.getReturnType()) ?? signature.getReturnType()
  if (type.flags & (ts.TypeFlags.VoidLike | ts.TypeFlags.Never)) return undefined
  const site: Site = {
    declaration: method,
    label: `the result of ${operation}`,
    fallbackName: `${capitalize(operation)}Result`,
    direction: 'result',
  }
  return { ...mapping.slotFor(type, site, facetTagsAt(method)), documentation: resultDocumentationOf(method) }
}
