// Works out where each argument of an operation stands in a request: in the path, the query, a header, a cookie or the
// body. Both the reading of a request and the OpenAPI document go by these signatures.
import { lazy, memoize } from '../base/index.js'
import { type Field, Member, recordSlot, type Slot } from '../codec/index.js'
import { type DeclaredRoute, type Origin, PathTemplate, routeOf } from '../contract/index.js'
import { type ComplexType, type Content, sequenceType } from '../schema/index.js'
import type { SoapOperation } from '../soap/index.js'

export type BodyFormat = 'json' | 'xml' | 'form'

/** A parameter that travels as text. */
export interface TextParameter extends Origin {
  readonly field: Field
  /** It may stand in the body in place of the query. */
  readonly isAlternative?: boolean
}

export interface RouteBody {
  /** Its value is one parameter's, or an object of parameters. */
  readonly slot: Slot
  /** The parameter that is the whole body, if one is. */
  readonly key?: string
  /** By the name of a form's field. */
  readonly formFields: ReadonlyMap<string, Field>
  readonly formats: readonly BodyFormat[]
}

/** Where the arguments of one operation stand in a request. */
export interface RouteSignature {
  readonly operation: SoapOperation
  readonly texts: readonly TextParameter[]
  readonly body?: RouteBody
}

export interface Route {
  readonly verb: string
  readonly path: PathTemplate
  /** They share one name. */
  readonly overloads: readonly SoapOperation[]
  /** Made on first use, so that an error in the contract fails only the calls that reach it. */
  readonly signatures: readonly (() => RouteSignature)[]
}

const VERBS_WITH_BODY = ['POST', 'PUT', 'PATCH']
const ALL_FORMATS: readonly BodyFormat[] = ['json', 'xml', 'form']

function typeHolding(fields: readonly Field[]): ComplexType {
  const members = fields.filter((field) => field instanceof Member)
  const content: Content = {
    ...sequenceType(members.map(({ element, key, min, max }) => ({ term: element, key, min, max }))).content(),
    attributes: fields.flatMap((field) => (field instanceof Member ? [] : field.use)),
  }
  return { kind: 'complex', abstract: false, content: () => content }
}

const isContainer = (field: Field): field is Member =>
  field instanceof Member && field.max === 1 && field.shape.kind !== 'simple'

/** All arguments by name in one object. */
function wholeMessage(operation: SoapOperation, formats: readonly BodyFormat[]): RouteBody {
  const { slot, layout } = operation.input()
  return { slot, formFields: layout.byKey, formats }
}

function bodyOf(operation: SoapOperation, fields: Field[], origins: DeclaredRoute['origins']): RouteBody {
  const isForm = fields.some(({ key }) => origins.get(key)?.source === 'form')
  const [first] = fields
  if (fields.length === 1 && !isForm && isContainer(first)) {
    // A form cannot say which of several types it holds.
    const layout = first.shape.kind === 'record' && !first.shape.type.abstract ? first.shape.layout : undefined
    return {
      slot: first,
      key: first.key,
      formFields: layout?.byKey ?? new Map(),
      formats: layout ? ALL_FORMATS : ['json', 'xml'],
    }
  }
  return {
    slot: recordSlot(operation.codec, typeHolding(fields), { namespace: '', local: operation.name }),
    formFields: new Map(fields.map((field) => [origins.get(field.key)?.name ?? field.key, field])),
    formats: isForm ? ['form'] : ALL_FORMATS,
  }
}

const inQuery = (field: Field, isAlternative: boolean): TextParameter => ({
  source: 'query',
  name: field.key,
  field,
  isAlternative,
})

function declaredSignature(operation: SoapOperation, { verb, origins }: DeclaredRoute): RouteSignature {
  const fields = [...operation.input().layout.byKey.values()]
  const stated = fields.filter(({ key }) => ['body', 'form'].includes(origins.get(key)?.source ?? ''))
  const unplaced = fields.filter(({ key }) => !origins.has(key))
  const takesUnplaced = stated.length === 0 && VERBS_WITH_BODY.includes(verb)
  const body =
    takesUnplaced || stated.length > 0 ? bodyOf(operation, takesUnplaced ? unplaced : stated, origins) : undefined
  const texts = fields.flatMap((field) => {
    const origin = origins.get(field.key)
    if (stated.includes(field) || field.key === body?.key) return []
    return origin ? { ...origin, field } : inQuery(field, takesUnplaced)
  })
  return { operation, texts, body }
}

/** The routes that a contract gives its operations. */
export function declaredRoutes(operations: readonly SoapOperation[], basePath: string): Route[] {
  return operations.flatMap((operation) => {
    const declared = routeOf(operation.definition, basePath, operation.parameters)
    if (!declared) return []
    const signature = declaredSignature(operation, declared)
    return { verb: declared.verb, path: declared.path, overloads: [operation], signatures: [() => signature] }
  })
}

/** `POST /<operation>`, with named arguments as JSON. */
export const gatewayRoute = (overloads: readonly SoapOperation[]): Route => ({
  verb: 'POST',
  path: PathTemplate.literal(overloads[0].name),
  overloads,
  signatures: overloads.map((operation) =>
    lazy(() => ({ operation, texts: [], body: wholeMessage(operation, ['json']) })),
  ),
})

/** ColdFusion's plain form, in which any argument may stand in the query or in the body. */
export const plainSignature = memoize(
  (operation: SoapOperation): RouteSignature => ({
    operation,
    texts: [...operation.input().layout.byKey.values()].map((field) => inQuery(field, true)),
    body: wholeMessage(operation, ['json', 'form']),
  }),
)
