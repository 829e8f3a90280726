// The paths of arguments that a replay does not compare, such as `order.lines.id`. A step goes through a list to all
// its items, unless it is an index; `*` stands for any key.
import { isFields, suggestion, unlessContractError } from '../../base/index.js'
import { type Codec, repeats, type Shape, shapeOfField } from '../../codec/index.js'
import type { SoapOperation } from '../../soap/index.js'
import { fieldsOf } from '../answers/when.js'

type Steps = readonly string[]

const isIndex = (step: string): boolean => /^(\d+|\*)$/.test(step)

/** `undefined` if a value of the shape may have the path; otherwise a suggestion, which may be empty. */
function absence(codec: Codec, shape: Shape, steps: Steps, isList = false): string | undefined {
  const [step, ...rest] = steps
  if (step === undefined || step.startsWith('$') || shape.kind === 'any' || shape.kind === 'map') return undefined
  if (isList) return absence(codec, shape, isIndex(step) ? rest : steps)
  if (shape.kind === 'list' || shape.kind === 'array') return absence(codec, shape.item.shape, steps, true)
  if (isIndex(step)) return undefined
  const fields = shape.kind === 'record' ? fieldsOf(codec, shape) : []
  const field = fields.find(({ key }) => key === step)
  if (field) return absence(codec, shapeOfField(field), rest, repeats(field))
  return suggestion(
    step,
    fields.map(({ key }) => key),
  )
}

/** Splits a path into its steps. One that no operation has would ignore nothing, so it is refused. */
export function readIgnoredPath(path: string, operations: readonly SoapOperation[]): Steps {
  const steps = path.split(/[.[\]]/).filter(Boolean)
  let hint = ''
  for (const { codec, input } of steps.length > 0 ? operations : []) {
    const reason = unlessContractError(() => absence(codec, input().slot.shape, steps) ?? true)
    if (reason === true) return steps
    hint ||= reason ?? ''
  }
  throw new TypeError(`Cannot ignore ${JSON.stringify(path)}: no operation has such an argument${hint}`)
}

/** A copy of JSON data without what the path leads to. */
export function without(data: unknown, steps: Steps): unknown {
  const [step, ...rest] = steps
  const isNamed = (key: string | number): boolean => step === '*' || step === String(key)
  if (Array.isArray(data)) {
    if (!isIndex(step)) return data.map((item) => without(item, steps))
    return data.map((item, index) => (!isNamed(index) ? item : rest.length > 0 ? without(item, rest) : null))
  }
  if (!isFields(data)) return data
  return Object.fromEntries(
    Object.entries(data).flatMap(([key, value]) =>
      !isNamed(key) ? [[key, value]] : rest.length > 0 ? [[key, without(value, rest)]] : [],
    ),
  )
}
