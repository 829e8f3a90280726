// Stored files start whatever these hold; a wrong one fails its own calls.
import { checkOptions, type Fields, isPlainObject, kindOf, type OptionsOf, SoapFault, TEXT } from '../base/index.js'
import { type CodecOptions, OWN_JSON_LIMITS, ownJsonReader, parseJson, withNumeralsAsText } from '../codec/index.js'
import type { SoapOperation } from '../soap/index.js'

const ANYTHING = kindOf<never>('a value', () => true)
const FAULT_OPTIONS = { message: TEXT.required(), code: ANYTHING, subcodes: ANYTHING, type: ANYTHING, detail: ANYTHING }

const faultIn = (answer: unknown): unknown => (isPlainObject(answer) ? answer.$fault : undefined)

/** The text of an answers file, by operation. Its numbers get their types when an answer is given. */
export function parseAnswers(text: string, warn: (problem: string) => void): Fields {
  // Files with a repeated key have always started, with its last value.
  const answers = parseJson(text, OWN_JSON_LIMITS, warn)
  if (!isPlainObject(answers)) throw new TypeError('It must hold a JSON object, with a result for each operation')
  for (const [name, answer] of Object.entries(answers))
    if (faultIn(answer) !== undefined) checkOptions(FAULT_OPTIONS, faultIn(answer), name, '$fault')
  return answers
}

/** Gives an answer as the operation's result, or throws it as its fault. */
export function playAnswer(
  { codec, definition, output }: SoapOperation,
  answer: unknown,
  options: CodecOptions,
): unknown {
  const reader = ownJsonReader(codec, options)
  const fault = faultIn(answer) as OptionsOf<typeof FAULT_OPTIONS> | undefined
  if (!fault) return output?.().resultOf(reader.value(output().slot.shape, output().bodyFor(answer)) as Fields)
  const declared = definition.faults().find(({ name }) => name === fault.type)
  const detail = declared
    ? reader.value(codec.slotOf(declared.part.element).shape, fault.detail)
    : withNumeralsAsText(fault.detail)
  throw new SoapFault(fault.message, { ...fault, detail })
}
