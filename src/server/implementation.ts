import { type Context, ContractError, type Fields, getOwn, isClass, SoapFault, suggestion } from '../base/index.js'
import { methodNotFound, type SoapOperation } from '../soap/index.js'
import type { ServiceDefinition } from './definition.js'
import { type ClassFacts, type ClassMethods, classMethodsOf, type ServedOperations } from './methods/class-methods.js'

/** Runs an operation with named arguments. */
export type Implementation = (operation: SoapOperation, args: Fields, context: Context) => unknown

/** A user's definition, with what Castile itself adds for a class, a mock or a gateway. */
export interface LoadedDefinition extends Omit<ServiceDefinition<object>, 'wsdl'>, ClassFacts {
  /** For a class that was read from source: the operations of its marked methods, which alone can be reached, whatever the contract names. */
  readonly marked?: readonly string[]
  /** For a class with `wsdlFile`: its `portName`, which is served if the contract has it. */
  readonly preferredPort?: string
  /** Runs the operations that have no handler. */
  readonly fallback?: Implementation
  /** The operations that `fallback` has an answer of its own for. Like handlers, they must exist. */
  readonly answered?: readonly string[]
  /** `false` for a service that has only routes. */
  readonly speaksSoap?: boolean
}

type Method = (...args: unknown[]) => unknown

/** An operation may be called `toString`, which every object has. */
function methodOf(target: object, name: string): Method | undefined {
  const method: unknown = Reflect.get(target, name)
  const isInherent =
    method === Reflect.get(Object.prototype, name) || (name === 'constructor' && !Object.hasOwn(target, name))
  return typeof method === 'function' && !isInherent ? (method as Method) : undefined
}

function requireMethod(target: object, name: string): Method {
  const method = methodOf(target, name)
  if (!method) throw new SoapFault(`The service has no handler for the operation ${name}`)
  return method
}

function callMethod(instance: object, operation: SoapOperation, args: Fields, context: Context): unknown {
  const values = operation.parameters().map((name) => getOwn(args, name))
  return requireMethod(instance, operation.name).call(instance, ...values, context)
}

function callerWith(methods: ClassMethods | undefined): typeof callMethod {
  if (!methods) return callMethod
  return (instance, operation, args, context) => {
    const call = methods.callOf(operation)
    const method = requireMethod(instance, call.name)
    return call.run((values) => method.apply(instance, values), args, context, methods.convertersOf(instance))
  }
}

/** Checks a definition against its contract, and gives what runs its operations. Only a `service` needs `served`. */
export function implementationOf(
  definition: LoadedDefinition,
  operationNames: ReadonlySet<string>,
  file: string,
  served?: ServedOperations,
): Implementation {
  const { service, handlers, marked, fallback, answered = [] } = definition
  const stray = (marked ?? [...Object.keys(handlers ?? {}), ...answered]).find((name) => !operationNames.has(name))
  if (stray) {
    const problem = `the ${marked ? 'remote method' : 'handler'} ${stray} matches no operation`
    throw new ContractError(problem + suggestion(stray, operationNames), { file })
  }
  if (handlers && !service) {
    for (const [name, handler] of Object.entries(handlers)) {
      if (handler !== undefined && typeof handler !== 'function')
        throw new TypeError(`The handler ${name} is not a function`)
    }
    return (operation, args, context) =>
      fallback && !methodOf(handlers, operation.name)
        ? fallback(operation, args, context)
        : requireMethod(handlers, operation.name).call(handlers, args, context)
  }
  if (!service || handlers) throw new TypeError('A service needs either `service` or `handlers`, and not both')
  if (isClass(service)) {
    const wanted = `an instance, such as new ${service.name}(), or a function that gives one`
    throw new TypeError(`\`service\` takes ${wanted}; it takes a class only with the option create`)
  }
  const call = callerWith(
    served && classMethodsOf(definition, served, typeof service === 'function' ? undefined : service),
  )
  const run: Implementation =
    typeof service === 'function'
      ? async (operation, args, context) => call(await service(context), operation, args, context)
      : (operation, args, context) => call(service, operation, args, context)
  if (!marked) return run
  return (operation, args, context) => {
    if (!marked.includes(operation.name)) throw new SoapFault(methodNotFound(operation.name), { code: 'Client' })
    return run(operation, args, context)
  }
}
