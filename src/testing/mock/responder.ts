// Decides what answers a call of a mock: a handler, the answers, the recording, the proxy, and else an example.
import { append, type Context, type Fields, isSoapFault, SoapFault, suggestion } from '../../base/index.js'
import type { CodecOptions } from '../../codec/index.js'
import {
  type Implementation,
  implementationOf,
  type PublishedService,
  RawReply,
  textResponse,
} from '../../server/index.js'
import { type SoapOperation, soapOperationOf } from '../../soap/index.js'
import type { JournalEntry } from '../../workbench/index.js'
import { AnswerError, checkAnswer } from '../answers/check.js'
import { NO_ANSWER, Script, type ScriptedCall } from '../answers/script.js'
import { AnswerValues, exampleResult } from '../answers/values.js'
import { shownCall } from '../compare.js'
import type { Replay } from '../recording/replay.js'
import type { Journal } from './journal.js'
import type { MockProxy } from './proxy.js'

/** The operations of all the ports that are served. */
export const operationsOf = (services: readonly PublishedService[]): SoapOperation[] =>
  services.flatMap(({ codec, chosen }) => chosen.binding.operations.map((one) => soapOperationOf(codec, one)))

/** Answers the calls of all of a mock's ports. */
export class Responder {
  private readonly overloads = new Map<string, SoapOperation[]>()
  private readonly options: CodecOptions
  private readonly handle: Implementation
  private answers: Fields = {}
  private script?: Script

  constructor(
    services: readonly PublishedService[],
    private readonly journal: Journal,
    private readonly sources: { handlers: object; replay?: Replay; proxy?: MockProxy },
  ) {
    for (const operation of operationsOf(services)) append(this.overloads, operation.name, operation)
    const [{ codecOptions, contract }] = services
    this.options = codecOptions
    const definition = { handlers: sources.handlers, fallback: () => NO_ANSWER }
    this.handle = implementationOf(definition, new Set(this.overloads.keys()), contract.location)
  }

  /** Replaces the answers and starts their counts again, or throws an `AnswerError` and changes nothing. */
  setAnswers(answers: Fields, warn: (problem: AnswerError) => void, folderOfFile?: string): void {
    const values = new AnswerValues(this.options, folderOfFile)
    for (const [name, answer] of Object.entries(answers)) {
      const overloads = this.overloads.get(name)
      if (!overloads)
        throw new AnswerError([name], `this matches no operation${suggestion(name, this.overloads.keys())}`)
      checkAnswer(answer, overloads, values, warn)
    }
    this.answers = answers
    this.script = new Script(values)
  }

  async answer(service: PublishedService, operation: SoapOperation, args: Fields, context: Context): Promise<unknown> {
    const entry = this.journal.add(service, context, args)
    entry.answeredBy = 'handler'
    const handled = this.handle(operation, args, context)
    if (handled !== NO_ANSWER) return handled
    entry.answeredBy = undefined
    const call: ScriptedCall = { operation, args, context, signal: () => context.signal }
    let answer = await this.scripted(call, entry)
    if (answer === NO_ANSWER) answer = await this.unscripted(service, call, entry)
    if (!(answer instanceof Error)) return answer
    if (isSoapFault(answer) || answer instanceof RawReply) throw answer
    // The core breaks the connection. `app.invoke` has none, and gets this reply.
    entry.reset = true
    throw new RawReply(textResponse(502, answer.message))
  }

  private async scripted(call: ScriptedCall, entry: JournalEntry): Promise<unknown> {
    const { answers, script } = this
    const { name } = call.operation
    if (!script || !Object.hasOwn(answers, name)) return NO_ANSWER
    try {
      return await script.answer(answers[name], call)
    } finally {
      entry.rule = call.rule
      entry.answeredBy = call.rule === undefined ? 'answer' : 'rule'
    }
  }

  private async unscripted(service: PublishedService, call: ScriptedCall, entry: JournalEntry): Promise<unknown> {
    const { replay, proxy } = this.sources
    const { operation, args } = call
    entry.answeredBy = 'replay'
    const recorded = await replay?.answer(call)
    if (recorded) return recorded
    // An example would pass for the partner's answer.
    if (replay && !proxy) return new SoapFault(`The recording has no call ${shownCall(operation.name, args)}`)
    entry.answeredBy = proxy ? 'proxy' : 'example'
    return proxy ? proxy.forward(service, call) : exampleResult(operation, this.options)
  }
}
