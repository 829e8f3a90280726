import { AssertionError } from 'node:assert'
import { checkOptions, FIELDS, TransportError } from '../../base/index.js'
import {
  BoundPort,
  type Client,
  createClient,
  type NameIn,
  type UntypedOperations,
  type ValuesOf,
} from '../../client/index.js'
import {
  CONFIG_CHOICE,
  type ConfigChoice,
  type ContractSource,
  isUrl,
  loadContract,
  loadModel,
  resolveSource,
} from '../../load/index.js'
import { CLIENT_OPTIONS, type ClientOptions, type ValuesOption } from '../../options/index.js'
import type { Interceptor } from '../../soap/index.js'
import { type Answer, type AnyValue, Delay, Sequence } from '../answers/rules.js'
import type { Matcher } from '../compare.js'
import { assertCount, type FakeCall, requireParameters } from './calls.js'
import { FakeService, PLAN_OPTIONS, type Plan } from './service.js'

type ArgumentsOf<Method> = Method extends (args: infer Named) => unknown
  ? unknown extends Named
    ? Record<string, unknown>
    : NonNullable<Named>
  : never
/** A value in which a test runner's matcher may stand at any depth. */
type Matching<Value> =
  | Matcher
  | Value
  | (Value extends Date | Uint8Array
      ? never
      : Value extends object
        ? { [Key in keyof Value]: Matching<Value[Key]> }
        : never)
type SentArguments<Method> = Matching<Partial<ArgumentsOf<Method>>>
type AnswerTo<Method> = Method extends (...args: never[]) => Promise<infer Result>
  ? Answer<ArgumentsOf<Method>, unknown extends Result ? AnyValue : Result>
  : never

/** The answers of a fake, and its client's options. */
export interface FakeOptions<Operations = UntypedOperations> extends Omit<ClientOptions, 'values'>, ConfigChoice, Plan {
  /** As for `createClient`. */
  values?: ValuesOption<ValuesOf<Operations>>
  answers?: { [Name in NameIn<Operations>]?: AnswerTo<Operations[Name]> }
}

/** A client that is answered in memory, with the record of its calls. */
export interface Fake<Operations = UntypedOperations> {
  /** A real client, for the code under test. */
  readonly client: Client<Operations>
  /** Every call that reached the service, oldest first. */
  readonly calls: readonly FakeCall[]
  /** Sets an operation's answer until the next `reset`. */
  answer<Name extends NameIn<Operations>>(operation: Name, answer: AnswerTo<Operations[Name]>): void
  /** Parameters that `args` leaves out may have any value. A matcher such as `expect.any(String)` may stand anywhere. */
  assertSent<Name extends NameIn<Operations>>(operation: Name, args?: SentArguments<Operations[Name]>): void
  assertNotSent<Name extends NameIn<Operations>>(operation: Name, args?: SentArguments<Operations[Name]>): void
  assertSentTimes<Name extends NameIn<Operations>>(
    operation: Name,
    times: number,
    args?: SentArguments<Operations[Name]>,
  ): void
  /** Throws the fake's first failure, even if the code under test caught it. */
  verify(): void
  /** Forgets calls and failures, and goes back to the first answers. */
  reset(): void
}

/** A mistake in a fake must not look like a network error, which the code under test may well expect. */
const revealFailure: Interceptor = (_call, next) =>
  next().catch((error: unknown) => {
    throw error instanceof TransportError && error.cause instanceof AssertionError ? error.cause : error
  })

/**
 * A client whose calls are answered in memory, through the real codec.
 *
 * @example
 * const calculator = await fake('Calculator.wsdl', { answers: { add: 15 } })
 * await calculator.client.add(5, 10)
 * calculator.assertSent('add', { a: 5 })
 */
export async function fake<Operations = UntypedOperations>(
  wsdl: ContractSource,
  fakeOptions: FakeOptions<NoInfer<Operations>> = {},
): Promise<Fake<Operations>> {
  checkOptions({ ...CLIENT_OPTIONS, ...CONFIG_CHOICE, ...PLAN_OPTIONS, answers: FIELDS }, fakeOptions)
  const { answers = {}, record, replay, ignore, unanswered = record ? 'passThrough' : 'fail', ...given } = fakeOptions
  if (record && replay) throw new TypeError('A fake takes either record or replay, and not both')
  if (ignore?.length && !replay) throw new TypeError('ignore needs the option replay')
  const { source, options } = await resolveSource(wsdl, given)
  const contract = await loadContract(source, options)
  const boundPort = new BoundPort(await loadModel(contract), options)
  const service = new FakeService(boundPort, options, { unanswered, record, replay, ignore })
  const known = (operation: string): string => boundPort.overloadsOf(operation)[0].name
  const assertCalls = (operation: string, args: object | undefined, times?: number): void => {
    const parameters = boundPort.overloadsOf(operation).flatMap((overload) => overload.parameters())
    if (args !== undefined) requireParameters(operation, args, parameters)
    assertCount(service.calls, known(operation), args, times)
  }
  const answer = (operation: string, value: unknown): void => service.setAnswer(operation, value)
  const reset = (): void => {
    service.reset()
    for (const [operation, value] of Object.entries(answers)) answer(operation, value)
  }
  reset()
  const staysInMemory = unanswered !== 'passThrough'
  const hasAddress = isUrl(boundPort.address ?? '')
  const client = await createClient(contract, {
    ...options,
    endpoint: options.endpoint ?? (staysInMemory && !hasAddress ? 'http://fake.invalid/' : undefined),
    transport: service.transport,
    interceptors: [...(options.interceptors ?? []), revealFailure],
  })
  return {
    client: client as Client<Operations>,
    calls: service.calls,
    answer,
    assertSent: (operation, args) => assertCalls(operation, args),
    assertNotSent: (operation, args) => assertCalls(operation, args, 0),
    assertSentTimes(operation, times, args) {
      if (!Number.isInteger(times))
        throw new TypeError('assertSentTimes takes an operation, a count, and then arguments')
      assertCalls(operation, args, times)
    },
    verify() {
      if (service.failures.length > 0) throw service.failures[0]
    },
    reset,
  }
}

/** One answer for each call, in turn. Calls after the last are unanswered. */
fake.sequence = <Steps extends unknown[]>(...steps: Steps): Sequence<Steps[number]> => new Sequence(steps)

/** Answers after a wait, which the client's `timeout` can cut short. It obeys a test runner's fake timers. */
fake.delay = <Step>(milliseconds: number, answer: Step): Delay<Step> => new Delay(milliseconds, answer)
