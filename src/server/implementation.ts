import type { Context } from '../base/context.js'
import { ContractError, SoapFault } from '../base/errors.js'
import { type Fields, getOwn } from '../base/objects.js'
import { suggestion } from '../base/suggest.js'
import type { ServiceDefinition } from '../options/server.js'
import { methodNotFound, type SoapOperation } from '../soap/operation.js'

/** Runs an operation with named arguments. */
export type Implementation = (operation: SoapOperation, args: Fields, context: Context) => unknown

/** For a class that was read from source: its marked methods, which alone can be reached, whatever the contract names. */
export type LoadedDefinition = ServiceDefinition<object> & { readonly marked?: readonly string[] }

type Method = (...args: unknown[]) => unknown

/** An operation may be called `toString`, which every object has. */
export function methodOf(target: object, name: string): Method | undefined {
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

export function implementationOf(
  definition: LoadedDefinition,
  operationNames: ReadonlySet<string>,
  file: string,
): Implementation {
  const { service, handlers, marked } = definition
  const stray = (marked ?? Object.keys(handlers ?? {})).find((name) => !operationNames.has(name))
  if (stray) {
    const problem = `the ${marked ? 'remote method' : 'handler'} ${stray} matches no operation`
    throw new ContractError(problem + suggestion(stray, operationNames), { file })
  }
  if (handlers && !service) {
    for (const [name, handler] of Object.entries(handlers)) {
      if (handler !== undefined && typeof handler !== 'function')
        throw new TypeError(`The handler ${name} is not a function`)
    }
    return (operation, args, context) => requireMethod(handlers, operation.name).call(handlers, args, context)
  }
  if (!service || handlers) throw new TypeError('A service needs either `service` or `handlers`, and not both')
  if (typeof service !== 'function') {
    return (operation, args, context) => {
      if (marked?.includes(operation.name) === false)
        throw new SoapFault(methodNotFound(operation.name), { code: 'Client' })
      return callMethod(service, operation, args, context)
    }
  }
  if (/^class\b/.test(Function.prototype.toString.call(service))) {
    throw new TypeError(`\`service\` takes an instance, such as new ${service.name}(), or a function that gives one`)
  }
  return async (operation, args, context) => callMethod(await service(context), operation, args, context)
}
