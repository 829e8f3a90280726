import { type HttpHeaders, type HttpRequest, isSoapFault, type SoapFault } from '../base/index.js'
import { exampleOf } from '../codec/index.js'
import { type ConfigChoice, type ContractSource, loadModel, resolveSource } from '../load/index.js'
import type { CallOptions, ClientOptions, OptionsArgument, ValuesChange } from '../options/index.js'
import { withSession } from '../transport/index.js'
import { BoundPort } from './bound-port.js'
import { CallStreams, closingOnFailure } from './call-streams.js'
import { Caller, type Invocation } from './caller.js'
import { type Description, describe } from './describe/contract.js'
import { warnOfUnsupportedPolicy } from './describe/policy.js'

/** Without generated types, any name is an operation and its result is `unknown`. */
export type UntypedOperations = { readonly [operation: string]: (...args: unknown[]) => Promise<unknown> }

export type NameIn<Operations> = Exclude<keyof Operations & string, '$headers' | '$types'>
// Generated types declare the named form of each operation last, and that is the overload that inference sees.
type NamedArguments<Method> = Method extends (args: infer Named) => unknown
  ? unknown extends Named
    ? object
    : NonNullable<Named>
  : never
type ResultOf<Method> = Method extends (...args: never[]) => infer Result ? Awaited<Result> : never
type HeadersOf<Operations, Direction extends string> = string extends keyof Operations
  ? Record<string, unknown>
  : Operations extends { readonly $headers?: Record<Direction, infer Headers extends object> }
    ? '$headers' extends keyof Operations
      ? Headers
      : Record<string, unknown>
    : Record<string, unknown>
/** What generated types state beside the operations. Those of an earlier release state nothing. */
type Stated<Operations, Name extends string> = string extends keyof Operations
  ? unknown
  : Operations extends { readonly $types?: Record<Name, infer Value> }
    ? Value
    : unknown
/** The choices of the option `values` that the types were generated for. */
export type ValuesOf<Operations> = Stated<Operations, 'values'>
type FaultsOf<Operations> =
  unknown extends Stated<Operations, 'faults'> ? Record<string, unknown> : Stated<Operations, 'faults'>
type Supplied<Value> = Value | (() => Value | Promise<Value>)
type WithHeaders<Options, Operations, Absent = undefined> = {
  // Such as an unset environment variable, also under `exactOptionalPropertyTypes`.
  [Name in keyof Options as Exclude<Name, 'soapHeaders'>]: Options[Name] | Absent
} & { soapHeaders?: Supplied<HeadersOf<Operations, 'request'>> | Absent }
/** Options over a client's own: `null` takes one away, and `undefined` leaves it. */
type CallChanges<Operations> = WithHeaders<
  Omit<CallOptions, 'values' | 'headers'> & { headers?: Record<string, HttpHeaders[string] | null> },
  Operations,
  null | undefined
> &
  ValuesChange<ValuesOf<Operations>>
type Invoking<Operations, Name extends keyof Operations> =
  Record<never, never> extends NamedArguments<Operations[Name]>
    ? [args?: NamedArguments<Operations[Name]>, options?: CallChanges<Operations>]
    : [args: NamedArguments<Operations[Name]>, options?: CallChanges<Operations>]

type At<Value, Path> = Path extends `${infer Key}.${infer Rest}`
  ? At<At<Value, Key>, Rest>
  : Path extends keyof NonNullable<Value>
    ? NonNullable<Value>[Path]
    : Path extends ''
      ? Value
      : unknown
type ItemOf<List> = unknown extends List ? unknown : NonNullable<List> extends readonly (infer Item)[] ? Item : unknown

/** What every client has beside its operations. */
export interface ClientTools<Operations> {
  /** A cheap copy with other options. Headers merge by key, and `null` takes an option away. */
  $with(options: CallChanges<Operations>): Client<Operations>
  /** Calls with named arguments, and gives all that came back. */
  $invoke<Name extends NameIn<Operations>>(
    operation: Name,
    ...rest: Invoking<Operations, Name>
  ): Promise<Invocation<ResultOf<Operations[Name]>> & { soapHeaders: HeadersOf<Operations, 'response'> }>
  /** Sends XML of your own, a Body's content or a whole envelope, and reads the reply as `$invoke` does. */
  $send<Name extends NameIn<Operations>>(
    operation: Name,
    xml: string | Uint8Array,
    options?: CallChanges<Operations>,
  ): Promise<Invocation<ResultOf<Operations[Name]>> & { soapHeaders: HeadersOf<Operations, 'response'> }>
  /** The request that a call would send. */
  $request<Name extends NameIn<Operations>>(operation: Name, ...rest: Invoking<Operations, Name>): Promise<HttpRequest>
  /** The items of an array in the reply, as they arrive. `path` is the dotted keys from the result down to it. */
  $stream<Name extends NameIn<Operations>, Path extends string = ''>(
    operation: Name,
    args?: NamedArguments<Operations[Name]>,
    options?: CallChanges<Operations> & { path?: Path },
  ): AsyncGenerator<ItemOf<At<ResultOf<Operations[Name]>, Path>>, void, undefined>
  /** Whether an error is the fault that the contract declares under this name, which then types its `detail`. */
  $isFault<Name extends keyof FaultsOf<Operations> & string>(
    error: unknown,
    name: Name,
  ): error is SoapFault<FaultsOf<Operations>[Name]> & { readonly type: Name }
  /** Whether an error is any SOAP fault. */
  $isFault(error: unknown): error is SoapFault
  $describe(): Description
  /** Named arguments that the schema accepts, with optional members filled in. */
  $example<Name extends NameIn<Operations>>(operation: Name): NamedArguments<Operations[Name]>
}

/** A method for each of the contract's operations, and the tools whose names start with `$`. */
export type Client<Operations = UntypedOperations> = ClientTools<Operations> & Operations

/**
 * Loads a contract and gives an object with a method for each of its operations.
 *
 * @example
 * const ws = await createClient('http://127.0.0.1:8080/Calculator?wsdl')
 * console.log(await ws.add(5, 10))
 */
export async function createClient<Operations = UntypedOperations>(
  wsdl: ContractSource,
  ...options: OptionsArgument<
    WithHeaders<Omit<ClientOptions, 'values'> & ConfigChoice, NoInfer<Operations>>,
    ValuesOf<NoInfer<Operations>>
  >
): Promise<Client<Operations>>
export async function createClient(wsdl: ContractSource, options: unknown = {}): Promise<unknown> {
  return clientFor(await createCaller(wsdl, options as ClientOptions))
}

export async function createCaller(wsdl: ContractSource, given: ClientOptions & ConfigChoice): Promise<Caller> {
  const { source, options: resolved } = await resolveSource(wsdl, given)
  const options = withSession(resolved)
  const caller = new Caller(new BoundPort(await loadModel(source, options), options), options)
  options.security?.follower?.securitiesOf(caller.port.contract, caller.port.chosen, 'client')
  warnOfUnsupportedPolicy(caller.port, options)
  return caller
}

/** Names that `await`, `JSON.stringify`, consoles and test runners probe for. They must not start a call. */
const PROBED = /^([$_@]|(then|toJSON|inspect|nodeType|tagName|asymmetricMatch|hasAttribute|length)$)/

function clientFor(caller: Caller): object {
  const { port } = caller
  const callerWith = (options: CallOptions | undefined, args: unknown): Caller =>
    closingOnFailure(args, () => caller.with(options))
  const tools: Record<string | symbol, unknown> = {
    $with: (options: CallOptions) => clientFor(caller.with(options)),
    $invoke: async (name: string, args?: unknown, options?: CallOptions) =>
      callerWith(options, args).invoke(name, args),
    $send: async (name: string, xml: unknown, options?: CallOptions) => caller.with(options).sendReady(name, { xml }),
    $request: async (name: string, args?: unknown, options?: CallOptions) =>
      callerWith(options, args).request(name, args),
    $stream(name: string, args?: unknown, { path, ...options }: CallOptions & { path?: string } = {}) {
      // The loop may start much later, and a stream among the arguments may fail before that.
      new CallStreams().hold(port.operations.get(name)?.[0], args)
      async function* items(): AsyncGenerator<unknown, void, undefined> {
        yield* callerWith(options, args).stream(name, args, path)
      }
      return items()
    },
    $example: (name: string) => exampleOf(port.codec, port.overloadsOf(name)[0].input().layout, caller.codecOptions),
    $isFault: (error: unknown, name?: string) => isSoapFault(error) && (name === undefined || error.type === name),
    $describe: () => describe(port, { ...caller.options, endpoint: caller.endpoint }),
    [Symbol.for('nodejs.util.inspect.custom')]: () =>
      `SoapClient ${port.chosen.service?.name ?? port.chosen.binding.name.local} { ${[...port.operations.keys()].join(', ')} }`,
  }
  const isOperation = (name: string | symbol): name is string =>
    typeof name === 'string' && name !== 'then' && port.operations.has(name)
  return new Proxy(Object.create(tools) as typeof tools, {
    get(target, name) {
      if (Object.hasOwn(target, name)) return target[name]
      if (!isOperation(name) && (typeof name === 'symbol' || name in target || PROBED.test(name))) return target[name]
      return (...args: unknown[]) => caller.call(name, args)
    },
    has: (target, name) => isOperation(name) || name in target,
  })
}
