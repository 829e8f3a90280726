import { isUtf8 } from 'node:buffer'
import { readFileSync } from 'node:fs'
import { type Context, type Fields, headerOf, memoize, TransportError } from '../../base/index.js'
import { unlessMismatch, withNumeralsAsText } from '../../codec/index.js'
import { RawReply } from '../../server/index.js'
import { DIALECTS, type Dialect, type SoapOperation } from '../../soap/index.js'
import { LONGEST_TIMER } from '../../transport/index.js'
import { Delay, type FaultAnswer, hasKey, type Rule, Sequence } from './rules.js'
import type { AnswerValues } from './values.js'
import { compileWhen } from './when.js'

/** What a script gives for a call that it leaves to others. */
export const NO_ANSWER = Symbol('no answer')

/** A call that waits for its answer. */
export interface ScriptedCall {
  readonly operation: SoapOperation
  readonly args: Fields
  readonly context: Context
  /** Aborts when nobody waits for the answer any more. */
  signal(): AbortSignal
  /** The script sets it to the index of the rule that it follows. */
  rule?: number
}

/** The SOAP version that a request names in its content type. */
export const dialectOfCall = ({ headers }: Context): Dialect =>
  DIALECTS[headerOf(headers, 'content-type')?.toLowerCase().includes(DIALECTS['1.2'].mediaType) ? '1.2' : '1.1']

/** The reply to a caller that has hung up. Only the log and the journal see it; the status is nginx's for this case. */
export const hungUp = (): RawReply => new RawReply({ status: 499, headers: {}, body: '' })

/** Uses the global timer, which test runners replace; most leave the one of `node:timers/promises` alone. */
function wait(milliseconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const end = (): void => {
      clearTimeout(timer)
      signal.removeEventListener('abort', end)
      if (signal.aborted) reject(hungUp())
      else resolve()
    }
    const timer = setTimeout(end, Math.min(milliseconds, LONGEST_TIMER))
    if (signal.aborted) end()
    else signal.addEventListener('abort', end)
  })
}

/** A file may write a number as `1e3`, which `parseJson` keeps as text. */
const numberIn = (given: unknown): number => Number(withNumeralsAsText(given))

/** The file is read for each call, so an edit counts at once. Unless it is UTF-8, its own declaration names its charset. */
function fileReply(file: string, status: number, { mediaType, contentType }: Dialect): RawReply {
  const body = readFileSync(file)
  const declaresOther = /^<\?xml[^>]*encoding\s*=\s*["'](?!utf-8)/i.test(body.toString('latin1', 0, 100))
  const type = isUtf8(body) && !declaresOther ? contentType : mediaType
  return new RawReply({ status, headers: { 'content-type': type }, body })
}

/** Works answers out, and knows how far each sequence has come and how often each rule has answered. */
export class Script {
  private positions = new WeakMap<object, number>()
  private uses = new WeakMap<readonly Rule[], number[]>()

  /** A `when` that was written for another overload fits no call of this one. */
  private readonly testsOf = memoize((operation: SoapOperation) =>
    memoize(
      (rule: Rule) => unlessMismatch(() => compileWhen(operation, rule.when, this.values.options)) ?? (() => false),
    ),
  )

  constructor(private readonly values: AnswerValues) {}

  /** Gives a result, `NO_ANSWER`, a `SoapFault`, a `RawReply`, or another error for a failed connection. */
  answer(given: unknown, call: ScriptedCall): Promise<unknown> {
    return this.play(given, call).catch((error: unknown) => {
      // A function may throw a failed connection as well as return it.
      if (error instanceof TransportError) return error
      throw error
    })
  }

  private async play(answer: unknown, call: ScriptedCall): Promise<unknown> {
    if (answer instanceof Sequence) {
      const position = this.positions.get(answer) ?? 0
      this.positions.set(answer, position + 1)
      return position < answer.steps.length ? this.play(answer.steps[position], call) : NO_ANSWER
    }
    if (answer instanceof Delay) {
      await wait(answer.milliseconds, call.signal())
      return this.play(answer.step, call)
    }
    if (typeof answer === 'function') return this.play(await answer(call.args, call.context), call)
    if (hasKey(answer, '$rules')) return this.playRules(answer.$rules as Rule[], call)
    if (hasKey(answer, '$fault')) return this.values.fault(call.operation, answer.$fault as FaultAnswer)
    return this.values.result(call.operation, answer)
  }

  rewind(): void {
    this.positions = new WeakMap()
    this.uses = new WeakMap()
  }

  private async playRules(rules: readonly Rule[], call: ScriptedCall): Promise<unknown> {
    const uses = this.uses.get(rules) ?? []
    this.uses.set(rules, uses)
    const testOf = this.testsOf(call.operation)
    const index = rules.findIndex(
      (rule, at) => (uses[at] ?? 0) < numberIn(rule.times ?? Infinity) && testOf(rule)(call.args),
    )
    if (index < 0) return NO_ANSWER
    // It is counted before the delay, so that calls which overlap cannot share its last use.
    uses[index] = (uses[index] ?? 0) + 1
    call.rule ??= index
    const rule = rules[index]
    if (rule.delay) await wait(numberIn(rule.delay), call.signal())
    return this.follow(rule, call)
  }

  private follow(rule: Rule, call: ScriptedCall): unknown {
    const { operation, context } = call
    if (rule.reset) return new TransportError('The connection was reset by a rule', { code: 'reset' })
    const status = rule.status === undefined ? undefined : numberIn(rule.status)
    if (status) Object.assign(context, { status, soapStatus: status })
    Object.assign(context.responseHeaders, rule.headers)
    Object.assign(context.responseSoapHeaders, this.values.soapHeaders(operation, rule.soapHeaders))
    if (rule.file) return fileReply(this.values.file(rule.file), status ?? 200, dialectOfCall(context))
    if (rule.fault) return this.values.fault(operation, rule.fault)
    if ('result' in rule) return this.play(rule.result, call)
    return status ? new RawReply({ status, headers: {}, body: '' }) : NO_ANSWER
  }
}
