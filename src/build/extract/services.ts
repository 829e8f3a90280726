// Finds the service classes in a program and reads each into plain metadata. A marked class that cannot be published
// is an error, so that no marker is ignored silently.
import { dirname, resolve } from 'node:path'
import { ContractError } from '../../base/index.js'
import type { OperationMetadata, ServiceMetadata } from '../metadata.js'
import ts from '../source/compiler.js'
import { symbolDocumentationOf } from '../source/documentation.js'
import { failAt, placeOf, requireXmlName } from '../source/errors.js'
import { exportNameOf, hasModifier, propertiesInOrder } from '../source/symbols.js'
import { baseClausesOf, isUnresolved } from '../source/unresolved.js'
import { TypeMapper } from '../types/mapper.js'
import { conventionsOf } from '../wire/conventions.js'
import { classMarkedBy, findMarker, isRemote, requireRemotable } from './find-markers.js'
import { readOperation } from './operation.js'
import { checkRoute, readRemoteOptions } from './remote-options.js'
import { readServiceOptions } from './service-options.js'
import { SignatureReader } from './signatures.js'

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
    failAt(declaration, `${declaration.name?.text ?? 'this class'} cannot be published, because ${reason}`)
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
  const checker = program.getTypeChecker()
  const options = readServiceOptions(checker, findMarker(checker, declaration, 'service'))
  const mapper = new TypeMapper(program, declaration, options)
  const wantedName = options.name ?? declaration.name?.text ?? failAt(declaration, 'a service class needs a name')
  const name = requireXmlName(wantedName, declaration)
  for (const base of baseClausesOf(declaration)) {
    if (isUnresolved(checker, checker.getTypeAtLocation(base))) failAt(base, `cannot resolve the base class of ${name}`)
  }
  if (methods.length === 0) failAt(declaration, `${name} has no remote method; mark one with @remote`)
  const place = placeOf(declaration)
  const wsdlFile = options.wsdlFile && resolve(dirname(place.file), options.wsdlFile)
  if (wsdlFile && !ts.sys.fileExists(wsdlFile)) failAt(declaration, `wsdlFile: there is no file ${wsdlFile}`)
  const reader = wsdlFile ? new SignatureReader(mapper) : undefined
  const operations = methods.map(({ symbol, method }): OperationMetadata => {
    const marked = readRemoteOptions(checker, method)
    // A given contract has its own types, which need not fit our table.
    if (reader) {
      refuseWireOptions(marked, method)
      reader.add(symbol, method, marked.options ?? {})
      return { name: symbol.name, parameters: [], faults: [], ...marked, ...placeOf(method) }
    }
    const operation = { ...readOperation(symbol, method, marked.options ?? {}, mapper), ...marked }
    checkRoute(operation, options.basePath ?? '', method)
    return operation
  })
  if (!wsdlFile) refuseClashingNames(operations)
  const { locations } = mapper.converters
  return {
    name,
    path: conventionsOf({ ...options, name }).path,
    ...options,
    ...place,
    wsdlFile,
    exportName,
    documentation: symbolDocumentationOf(declaration),
    operations,
    types: mapper.table.definitions,
    ...(reader && { signatures: reader.signatures }),
    ...(locations.length > 0 && { classes: locations }),
  }
}

function refuseWireOptions(
  { route, options = {} }: Pick<OperationMetadata, 'route' | 'options'>,
  method: ts.Node,
): void {
  if (route) failAt(method, 'routes are kept in the generated WSDL, so a class with wsdlFile has none')
  const stray = Object.keys(options).find((name) => name !== 'name' && name !== 'bare')
  if (stray)
    failAt(method, `the option ${stray} is kept in the generated WSDL, so a class with wsdlFile cannot have it`)
}

/** Operations, their responses and their faults share one set of elements and one of messages. */
function refuseClashingNames(operations: OperationMetadata[]): void {
  // An operation that names its own elements is checked when they are declared.
  const plain = operations.filter(({ options }) => !options)
  const responses = new Set(plain.map(({ name }) => `${name}Response`))
  const names = operations.map(({ name, options }) => options?.name ?? name)
  const taken = new Set(names.flatMap((name) => [name, `${name}Request`, `${name}Response`]))
  const details = new Map<string, string>()
  for (const operation of operations) {
    const clash = (problem: string) => new ContractError(`${problem}; rename it`, operation)
    if (!operation.options && responses.has(operation.name))
      throw clash(`${operation.name} is also the name of another operation's response`)
    for (const { name, detail } of operation.faults) {
      if (taken.has(name)) throw clash(`the fault ${name} has the name of an operation or its message`)
      if ((details.get(name) ?? detail.name) !== detail.name) throw clash(`another fault has the type ${name} too`)
      details.set(name, detail.name)
    }
  }
}
