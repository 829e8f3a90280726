import ts from './compiler.js'
import { documentationOf } from './documentation.js'
import { classMarkedBy, findMarker, isRemote, requireRemotable } from './find-markers.js'
import type { ServiceMetadata } from './metadata.js'
import { readOperation } from './read-operation.js'
import { placeOf, refuse, requireXmlName } from './refusal.js'
import { readServiceOptions } from './service-options.js'
import { followAlias, hasModifier, propertiesInOrder } from './symbols.js'
import { TypeMapper } from './type-mapper.js'
import { baseClausesOf, isUnresolved } from './unresolved.js'

interface RemoteMethod {
  symbol: ts.Symbol
  method: ts.MethodDeclaration
}

/** The services that the given files declare. */
export function readServices(program: ts.Program, files: string[]): ServiceMetadata[] {
  const checker = program.getTypeChecker()
  const sources = files.flatMap((file) => program.getSourceFile(file) ?? [])
  const unpublished = new Set(sources.flatMap((source) => markedClassesIn(checker, source)))
  const services: ServiceMetadata[] = []
  for (const declaration of sources.flatMap((source) => source.statements.filter(ts.isClassDeclaration))) {
    const isAbstract = hasModifier(declaration, ts.ModifierFlags.Abstract)
    if (isAbstract && !findMarker(checker, declaration, 'service')) unpublished.delete(declaration)
    const exportName = exportNameOf(checker, declaration)
    if (isAbstract || !exportName) continue
    const methods = remoteMethodsOf(checker, declaration)
    if (methods.length === 0 && !unpublished.has(declaration)) continue
    services.push(readService(program, declaration, exportName, methods))
    unpublished.delete(declaration)
    // A base class needs no export of its own.
    for (const { method } of methods) unpublished.delete(method.parent as ts.ClassDeclaration)
  }
  for (const declaration of unpublished) {
    const reason = hasModifier(declaration, ts.ModifierFlags.Abstract) ? 'it is abstract' : 'it is not exported'
    refuse(declaration, `${declaration.name?.text ?? 'this class'} cannot be published, because ${reason}`)
  }
  return services
}

function markedClassesIn(checker: ts.TypeChecker, source: ts.SourceFile): ts.ClassDeclaration[] {
  const classes: ts.ClassDeclaration[] = []
  const visit = (node: ts.Node): void => {
    const marked = classMarkedBy(checker, node)
    if (marked) classes.push(marked)
    ts.forEachChild(node, visit)
  }
  ts.forEachChild(source, visit)
  return classes
}

function exportNameOf(checker: ts.TypeChecker, declaration: ts.ClassDeclaration): string | undefined {
  const module = checker.getSymbolAtLocation(declaration.getSourceFile())
  const exported = module ? checker.getExportsOfModule(module) : []
  return exported.find((symbol) => followAlias(checker, symbol).valueDeclaration === declaration)?.name
}

/** Inherited ones too. An override is remote only if it is marked itself. */
function remoteMethodsOf(checker: ts.TypeChecker, declaration: ts.ClassDeclaration): RemoteMethod[] {
  return propertiesInOrder(checker, checker.getTypeAtLocation(declaration)).flatMap((symbol) => {
    const marked = symbol.declarations?.find((member) => isRemote(checker, member))
    return marked ? [{ symbol, method: requireRemotable(marked) }] : []
  })
}

function readService(
  program: ts.Program,
  declaration: ts.ClassDeclaration,
  exportName: string,
  methods: RemoteMethod[],
): ServiceMetadata {
  const mapper = new TypeMapper(program)
  const { checker } = mapper
  const options = readServiceOptions(checker, findMarker(checker, declaration, 'service'))
  const wantedName = options.name ?? declaration.name?.text ?? refuse(declaration, 'a service class needs a name')
  const name = requireXmlName(wantedName, declaration)
  for (const base of baseClausesOf(declaration)) {
    if (isUnresolved(checker, checker.getTypeAtLocation(base))) refuse(base, `cannot resolve the base class of ${name}`)
  }
  if (methods.length === 0) refuse(declaration, `${name} has no remote method; mark one with @remote`)
  refuseClashingElements(methods)
  const operations = methods.map(({ symbol, method }) => readOperation(symbol, method, mapper))
  return {
    name,
    path: `/${name}`,
    ...options,
    ...placeOf(declaration),
    exportName,
    documentation: documentationOf(declaration),
    operations,
    types: mapper.table.definitions,
  }
}

function refuseClashingElements(methods: RemoteMethod[]): void {
  const responses = new Set(methods.map(({ symbol }) => `${symbol.name}Response`))
  const clash = methods.find(({ symbol }) => responses.has(symbol.name))
  if (clash) refuse(clash.method, `${clash.symbol.name} is also the name of another operation's response; rename it`)
}
