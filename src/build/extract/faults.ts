import type { Fault } from '../metadata.js'
import ts from '../source/compiler.js'
import { symbolDocumentationOf, tidyTag } from '../source/documentation.js'
import { failAt, requireXmlName } from '../source/errors.js'
import { isOwnExport } from '../source/own-package.js'
import { followAlias } from '../source/symbols.js'
import type { Mapping } from '../types/mapping.js'
import { notesAt } from '../types/notes.js'

/** The faults that a method's `@throws` tags declare. A tag that names another kind of error only documents it. */
export function readFaults(method: ts.MethodDeclaration, mapping: Mapping): Fault[] {
  const faults = new Map<string, Fault>()
  for (const tag of ts.getJSDocTags(method).filter(ts.isJSDocThrowsTag)) {
    const written = tag.typeExpression?.type
    for (const node of written && ts.isUnionTypeNode(written) ? written.types : [written]) {
      const fault = node && readFault(node, tag, mapping)
      if (fault) faults.set(fault.name, fault)
    }
  }
  return [...faults.values()]
}

function readFault(node: ts.TypeNode, tag: ts.JSDocTag, mapping: Mapping): Fault | undefined {
  const { checker } = mapping
  const type = checker.getTypeFromTypeNode(node)
  if (type.flags & ts.TypeFlags.Any && ts.isTypeReferenceNode(node))
    failAt(tag, `cannot resolve the type ${node.getText()}; check its name and its import`)
  const symbol = type.getSymbol()
  const detailProperty = type.getProperty('detail')
  const declaration = symbol?.valueDeclaration
  if (!symbol || !declaration || !detailProperty || !extendsSoapFault(type, checker)) return undefined

  const name = declaredName(followAlias(checker, symbol), checker)
  if (name === undefined) failAt(declaration, `${symbol.name} needs a name on the wire: static type = '${symbol.name}'`)
  requireXmlName(name, declaration)
  const detailType = checker.getTypeOfSymbol(detailProperty)
  const site = { declaration, label: `the detail of ${name}`, fallbackName: name, direction: 'result' as const }
  const detail =
    detailType.flags & (ts.TypeFlags.Unknown | ts.TypeFlags.VoidLike)
      ? mapping.table.defineByShape(name, { kind: 'object', members: [], isAnonymous: true })
      : mapping.slotFor(detailType, site).type
  const { xml } = notesAt(checker, declaration, 'a fault')
  return { name, detail, ...(xml && { xml }), documentation: tidyTag(tag) ?? symbolDocumentationOf(declaration) }
}

function extendsSoapFault(type: ts.Type, checker: ts.TypeChecker): boolean {
  const { target = type } = type as Partial<ts.TypeReference>
  const bases = target.isClassOrInterface() ? checker.getBaseTypes(target) : []
  return bases.some((base) => isOwnExport(base.getSymbol(), 'SoapFault') || extendsSoapFault(base, checker))
}

function declaredName(faultClass: ts.Symbol, checker: ts.TypeChecker): string | undefined {
  const declaration = checker.getTypeOfSymbol(faultClass).getProperty('type')?.valueDeclaration
  const initializer = declaration && ts.isPropertyDeclaration(declaration) ? declaration.initializer : undefined
  const type = initializer && checker.getTypeAtLocation(initializer)
  return type?.isStringLiteral() ? type.value : undefined
}
