// Finds what is wrong with answers before any call comes. Within `$rules` that is an error. Elsewhere a value that breaks
// the contract is a warning and fails only its own calls, because stored files with such values must go on starting.
import { readFileSync } from 'node:fs'
import {
  type AnyKind,
  ContractError,
  type Fields,
  isFields,
  messageOf,
  type OptionPath,
  type OptionSource,
  pathText,
  readOption,
  suggestion,
} from '../../base/index.js'
import { conform, Mismatch, type Slot, withinKey, withNumeralsAsText } from '../../codec/index.js'
import type { SoapOperation } from '../../soap/index.js'
import { Delay, FAULT, type FaultAnswer, hasKey, LOOSE_FAULT, RULES, type Rule, Sequence } from './rules.js'
import { type AnswerValues, detailSlot, headerSlot } from './values.js'
import { compileWhen } from './when.js'

/** What is wrong at one place in the answers. The path starts with the operation's name. */
export class AnswerError extends TypeError {
  constructor(
    readonly path: OptionPath,
    problem: string,
  ) {
    super(`${pathText(path)}: ${problem}`)
  }
}

const FORM: OptionSource = {
  convert: ({ rules }, given) =>
    rules.fits(0) && typeof given === 'string' && withNumeralsAsText(given) !== given
      ? Number(withNumeralsAsText(given))
      : given,
  invalid: (path, problem) => new AnswerError(path, `this ${problem}`),
  unknown: (path, known) =>
    new AnswerError(
      path,
      `there is no such key${suggestion(String(path.at(-1)), known) || `; the keys here are ${known.join(', ')}`}`,
    ),
}

const checkForm = (kind: AnyKind, given: unknown, path: OptionPath): unknown => readOption(kind, given, path, FORM)

/** The attributes of SOAP itself, which the schema of a header does not know. */
const SOAP_ATTRIBUTE = /^\$(mustUnderstand|actor|role|relay)$/

/** Gives a mismatch its place. `outerKey` is a first step of its path that the answer does not spell out. */
function at(path: OptionPath, check: () => unknown, outerKey?: string): void {
  try {
    check()
  } catch (error) {
    if (error instanceof ContractError) throw error
    if (!(error instanceof Mismatch)) throw new AnswerError(path, messageOf(error))
    throw new AnswerError([...path, ...error.path.slice(Number(error.path[0] === outerKey))], error.text)
  }
}

/** It is enough that one overload passes. Otherwise the error is that of the one that came furthest. */
function forSomeOverload(overloads: readonly SoapOperation[], check: (operation: SoapOperation) => void): void {
  const errors: AnswerError[] = []
  for (const operation of overloads) {
    try {
      check(operation)
      return
    } catch (error) {
      // An error in a contract fails only the calls that reach it.
      if (error instanceof ContractError) return
      if (!(error instanceof AnswerError)) throw error
      errors.push(error)
    }
  }
  const isInWhen = ({ path }: AnswerError): boolean => path.includes('when')
  throw errors.find((error) => !isInWhen(error)) ?? errors[0]
}

class AnswerChecker {
  constructor(
    private readonly values: AnswerValues,
    /** It is told of a value that breaks the contract, and may throw. Without it, such values are not checked. */
    private readonly report?: (error: AnswerError) => void,
  ) {}

  answer(answer: unknown, overloads: readonly SoapOperation[], path: OptionPath): void {
    if (answer instanceof Sequence)
      for (const [index, step] of answer.steps.entries()) this.answer(step, overloads, [...path, index])
    else if (answer instanceof Delay) this.answer(answer.step, overloads, path)
    else if (hasKey(answer, '$rules')) this.rules(answer, overloads, path)
    else if (hasKey(answer, '$fault')) {
      const place = [...path, '$fault']
      checkForm(LOOSE_FAULT, answer.$fault, place)
      this.reporting(overloads, (operation) => this.fault(operation, answer.$fault as FaultAnswer, place))
    } else if (typeof answer !== 'function' && !(answer instanceof Error) && !(answer instanceof Promise))
      this.reporting(overloads, (operation) => this.result(operation, answer, path))
  }

  private reporting(overloads: readonly SoapOperation[], check: (operation: SoapOperation) => void): void {
    if (!this.report) return
    try {
      forSomeOverload(overloads, check)
    } catch (error) {
      if (!(error instanceof AnswerError)) throw error
      this.report(error)
    }
  }

  private rules(answer: { $rules: unknown }, overloads: readonly SoapOperation[], path: OptionPath): void {
    checkForm(RULES, answer, path)
    const strict = new AnswerChecker(this.values, (error) => {
      throw error
    })
    for (const [index, rule] of (answer.$rules as Rule[]).entries())
      forSomeOverload(overloads, (operation) => strict.rule(operation, rule, [...path, '$rules', index]))
  }

  private rule(operation: SoapOperation, rule: Rule, path: OptionPath): void {
    at([...path, 'when'], () => compileWhen(operation, rule.when, this.values.options))
    at([...path, 'soapHeaders'], () => this.soapHeaders(operation, rule.soapHeaders))
    if ('result' in rule) this.answer(rule.result, [operation], [...path, 'result'])
    if (rule.fault) this.fault(operation, rule.fault, [...path, 'fault'])
    try {
      if (rule.file) readFileSync(this.values.file(rule.file))
    } catch (error) {
      throw new AnswerError([...path, 'file'], `cannot read the file: ${messageOf(error)}`)
    }
  }

  private result(operation: SoapOperation, given: unknown, path: OptionPath): void {
    const output = operation.output?.()
    if (output && !output.isEmpty)
      at(path, () => this.fit(output.slot, output.bodyFor(this.values.result(operation, given))), output.resultKey)
    else if (given !== undefined && given !== null && !(isFields(given) && Object.keys(given).length === 0))
      throw new AnswerError(path, `${operation.name} has no result; give null`)
  }

  private fault(operation: SoapOperation, fault: FaultAnswer, path: OptionPath): void {
    checkForm(FAULT, fault, path)
    if (fault.type === undefined) return
    const slot = detailSlot(operation, fault.type)
    if (!slot) {
      const names = operation.definition.faults().map(({ name }) => name)
      const hint = suggestion(fault.type, names) || `; it declares ${names.join(', ') || 'none'}`
      throw new AnswerError([...path, 'type'], `${operation.name} declares no fault ${fault.type}${hint}`)
    }
    at(path, () => {
      const { detail } = this.values.fault(operation, fault)
      withinKey('detail', () => this.fit(slot, detail ?? {}))
    })
  }

  private soapHeaders(operation: SoapOperation, given: Fields | undefined): void {
    for (const [name, value] of Object.entries(this.values.soapHeaders(operation, given))) {
      const slot = headerSlot(operation, name)
      const own = isFields(value)
        ? Object.fromEntries(Object.entries(value).filter(([key]) => !SOAP_ATTRIBUTE.test(key)))
        : value
      if (slot && own !== null && own !== undefined) withinKey(name, () => this.fit(slot, own))
    }
  }

  /** As a client sends, since a server would pass over a misspelt key. */
  private fit(slot: Slot, value: unknown): void {
    const from = { ...this.values.options, side: 'client' } as const
    conform(slot, value, { from, to: { ...from, values: { ...from.values, long: 'bigint', invalid: 'text' } } })
  }
}

/** Throws an `AnswerError` for a wrong rule or form, and tells `warn` of any other value that breaks the contract. */
export function checkAnswer(
  answer: unknown,
  overloads: readonly SoapOperation[],
  values: AnswerValues,
  warn?: (problem: AnswerError) => void,
): void {
  new AnswerChecker(values, warn).answer(answer, overloads, [overloads[0].name])
}
