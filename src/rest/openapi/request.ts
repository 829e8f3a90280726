import { getOwn, unlessContractError } from '../../base/index.js'
import {
  exampleOf,
  type Field,
  isRequired,
  type Json,
  Member,
  RAW_KEYS,
  shapeOfField,
  toJson,
} from '../../codec/index.js'
import { documentationOfField, type PathTemplate } from '../../contract/index.js'
import { MEDIA_TYPES } from '../arguments/content.js'
import { isNeededAsText, textStyleOf } from '../arguments/text-values.js'
import type { RouteBody, RouteSignature, TextParameter } from '../routes.js'
import { described, type JsonSchema } from './scalar-schema.js'
import { anyOf, objectSchema, type ValueSchemas } from './value-schemas.js'

/** A longer example would bury the document. */
const LONGEST_EXAMPLE = 2000

const isBinary = (field: Field): boolean => {
  const shape = shapeOfField(field)
  return shape.kind === 'simple' && Boolean(shape.scalar.family?.endsWith('Binary'))
}

function parameterObject(
  { source, name, field }: TextParameter,
  pattern: string | undefined,
  schemas: ValueSchemas,
): JsonSchema {
  const style = textStyleOf(field)
  const own = shapeOfField(field).kind === 'any' && style === 'single' ? { type: 'string' } : schemas.field(field)
  const isText = own.type === 'string' && !own.pattern
  const schema = pattern && isText ? { ...own, pattern: `^(?:${pattern})$` } : own
  const parameter: JsonSchema = {
    name,
    in: source,
    required: source === 'path' || isNeededAsText(field) || undefined,
    explode: source === 'cookie' && style === 'items' ? false : undefined,
    ...(style === 'json' ? { content: { 'application/json': { schema } } } : { schema }),
  }
  return described(parameter, documentationOfField(field), pattern && !isText && `It must match \`${pattern}\`.`)
}

/** `shown` is the template that the document lists the route under. Its parameters may have other names. */
export function parameterObjects(
  { texts }: RouteSignature,
  own: PathTemplate,
  shown: readonly string[],
  schemas: ValueSchemas,
): JsonSchema[] {
  return texts
    .filter(({ isAlternative }) => !isAlternative)
    .map((parameter) => {
      const index = parameter.source === 'path' ? own.parameters.findIndex(({ name }) => name === parameter.name) : -1
      return parameterObject(
        { ...parameter, name: shown[index] ?? parameter.name },
        own.parameters[index]?.pattern,
        schemas,
      )
    })
}

function formSchema({ formFields }: RouteBody, schemas: ValueSchemas, takesFiles: boolean): JsonSchema {
  const fields = [...formFields]
  const schemaOf = (field: Field): JsonSchema =>
    takesFiles && isBinary(field)
      ? { type: 'string', format: 'binary', contentMediaType: 'application/octet-stream' }
      : schemas.field(field)
  return objectSchema(
    Object.fromEntries(fields.map(([name, field]) => [name, described(schemaOf(field), documentationOfField(field))])),
    fields.flatMap(([name, field]) => (isNeededAsText(field) ? name : [])),
  )
}

function exampleFor(
  { operation }: RouteSignature,
  { slot: { shape }, key }: RouteBody,
  schemas: ValueSchemas,
): Json | undefined {
  const layout = key === undefined && shape.kind === 'record' ? shape.layout : operation.input().layout
  const args = unlessContractError(() => exampleOf(operation.codec, layout, schemas.rules.options))
  const example = args && toJson(key === undefined ? args : getOwn(args, key))
  const text = JSON.stringify(example ?? null)
  const isRefused = !schemas.rules.takesRawXml && RAW_KEYS.some((raw) => text.includes(`"${raw}":`))
  return text.length > LONGEST_EXAMPLE || isRefused ? undefined : example
}

/** One body describes all overloads. */
export function requestBodyObject(
  signatures: readonly RouteSignature[],
  schemas: ValueSchemas,
): JsonSchema | undefined {
  const [{ body }] = signatures
  if (!body) return undefined
  const { shape } = body.slot
  const layout = body.key === undefined && shape.kind === 'record' ? shape.layout : undefined
  const isEmpty =
    layout && layout.byKey.size === 0 && layout.wildcards.length === 0 && !layout.text && !layout.type.abstract
  if (isEmpty && signatures.length === 1) return undefined
  const content: JsonSchema = {}
  if (body.formats.includes('json')) {
    const each = signatures.flatMap(({ operation, body: one }) =>
      one ? [schemas.slot(one.slot, `${operation.name}Request`)] : [],
    )
    content[MEDIA_TYPES.json[0]] = { schema: anyOf(each), example: exampleFor(signatures[0], body, schemas) }
  }
  if (body.formats.includes('xml')) content[MEDIA_TYPES.xml[0]] = {}
  if (body.formats.includes('form')) {
    const hasFiles = [...body.formFields.values()].some(isBinary)
    content[MEDIA_TYPES.form[Number(hasFiles)]] = { schema: formSchema(body, schemas, hasFiles) }
  }
  const whole = body.slot instanceof Member ? body.slot : undefined
  return described({ required: whole ? isRequired(whole) : true, content }, whole && documentationOfField(whole))
}
