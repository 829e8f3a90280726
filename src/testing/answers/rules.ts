// The language of answers, which an answers file, `mock` and `fake` share.
import {
  type Context,
  choice,
  FIELDS,
  type Fields,
  group,
  isHeaderName,
  isHeaderValue,
  isPlainObject,
  kindOf,
  listOf,
  NAMES,
  numberFrom,
  recordOf,
  TEXT,
  TEXT_OR_URL,
  wholeNumberFrom,
} from '../../base/index.js'
import { LONGEST_TIMER } from '../../transport/index.js'

/** What `fake.sequence` gives. */
export class Sequence<Step> {
  constructor(readonly steps: readonly Step[]) {}
}

/** What `fake.delay` gives. */
export class Delay<Step> {
  constructor(
    readonly milliseconds: number,
    readonly step: Step,
  ) {}
}

/** A SOAP fault as data. */
export interface FaultAnswer {
  message: string
  code?: string
  subcodes?: string[]
  /** The name of a fault that the operation declares. */
  type?: string
  detail?: unknown
}

/** One entry of `$rules`. It has at most one of `result`, `fault`, `file` and `reset`. */
export interface Rule<Args = Record<string, unknown>, Result = unknown> {
  /** Values that the arguments must hold, at any depth. Without it, every call fits. */
  when?: { [Name in keyof Args]?: unknown }
  /** How many calls the rule answers before it is used up. */
  times?: number
  /** Milliseconds to wait before answering. */
  delay?: number
  /** The HTTP status. With no `result`, `fault` or `file`, the reply has no body. */
  status?: number
  /** HTTP headers of the reply. */
  headers?: Record<string, string>
  /** SOAP headers of the reply, by part name. */
  soapHeaders?: Record<string, unknown>
  result?: Answer<Args, Result>
  fault?: FaultAnswer
  /** A file whose bytes are the reply. */
  file?: string | URL
  /** Breaks the connection. */
  reset?: boolean
}

/** A result, a fault, another error for a failed connection, a function that gives one, a delay, a sequence or rules. */
export type Answer<Args, Result> =
  | Result
  | Error
  | ((args: Args, context: Context) => Result | Error | Promise<Result | Error>)
  | { readonly milliseconds: number; readonly step: Answer<Args, Result> }
  | { readonly steps: readonly Answer<Args, Result>[] }
  | { readonly $rules: readonly Rule<Args, Result>[] }
  | { readonly $fault: FaultAnswer }

/** Any result, for a contract without generated types. Unlike `unknown`, it leaves a function's parameters their types. */
export type AnyValue = string | number | bigint | boolean | object | null | undefined

/** Whether an answer is `{ $rules }` or `{ $fault }`. No element has a name that starts with `$`. */
export const hasKey = <Key extends '$rules' | '$fault'>(answer: unknown, key: Key): answer is Record<Key, unknown> =>
  isPlainObject(answer) && answer[key] !== undefined

/** The keys that say what a rule answers with. A result of `undefined` is that of a one-way call. */
const outcomesOf = (rule: Rule): string[] =>
  (['result', 'fault', 'file', 'reset'] as const).filter((key) => (key === 'result' ? key in rule : rule[key]))

const ANYTHING = kindOf<never>('a value', () => true)

/** What a `$fault` must be for a mock to start. */
export const LOOSE_FAULT = group({
  message: TEXT.required(),
  code: ANYTHING,
  subcodes: ANYTHING,
  type: ANYTHING,
  detail: ANYTHING,
})

/** What a fault must be for it to be sent. */
export const FAULT = group({ message: TEXT.required(), code: TEXT, subcodes: NAMES, type: TEXT, detail: ANYTHING })

const HEADERS = recordOf(TEXT.where(isHeaderValue, 'holds a character that HTTP cannot carry'))
  .where((headers) => Object.keys(headers).every(isHeaderName), 'has a name with a character that HTTP does not allow')
  .where(
    (headers) => !Object.keys(headers).some((name) => /^(content-length|transfer-encoding)$/i.test(name)),
    'must leave Content-Length and Transfer-Encoding to the server',
  )

const RULE = group({
  when: FIELDS,
  times: wholeNumberFrom(1),
  delay: numberFrom(0, LONGEST_TIMER, 'milliseconds'),
  status: wholeNumberFrom(200, 599),
  headers: HEADERS,
  soapHeaders: FIELDS,
  result: ANYTHING,
  fault: FAULT,
  file: TEXT_OR_URL.where(Boolean, 'must name a file'),
  reset: choice(true, false),
})
  .where((rule: Fields) => outcomesOf(rule).length <= 1, 'takes only one of result, fault, file and reset')
  .where(
    ({ reset, status, headers }) => !(reset && (status || headers)),
    'resets the connection, so it can send no status or headers',
  )
  .where(
    ({ soapHeaders, file, reset, status, ...rest }) =>
      !soapHeaders || !(file || reset || (status && outcomesOf(rest).length === 0)),
    'writes no envelope, so it can send no soapHeaders',
  )

/** The form of `{ $rules }`. What the rules hold is checked against the contract. */
export const RULES = group({ $rules: listOf(RULE, 'a list of rules') })
