import { unlessContractError } from '../../base/index.js'
import { type DeclaredFault, documentationOfField, wsdlDocumentation } from '../../contract/index.js'
import type { SoapOperation } from '../../soap/index.js'
import { MEDIA_TYPES } from '../arguments/content.js'
import { PROBLEM_TYPE } from '../problem.js'
import type { Components } from './components.js'
import { described, type JsonSchema } from './scalar-schema.js'
import { anyOf, objectSchema, type ValueSchemas } from './value-schemas.js'

const text = (description?: string): JsonSchema => ({ type: 'string', description })

const PROBLEM: JsonSchema = described(
  objectSchema(
    {
      type: text(),
      title: text(),
      status: { type: 'integer' },
      detail: text("What is wrong; a fault's reason."),
      path: text('The place of the value that does not fit, such as order.lines[2].quantity.'),
      requestId: text("Names the call in the server's log."),
      fault: objectSchema(
        {
          code: text(),
          subcodes: { type: 'array', items: text() },
          type: text('The name of the declared fault.'),
          detail: {},
        },
        ['code', 'subcodes'],
      ),
    },
    ['type', 'title', 'status', 'detail'],
  ),
  'A problem, as RFC 9457 describes it.',
)

/** By status: its description, and whether it may carry a fault. */
type Failures = Record<string, [description: string, carriesFaults: boolean]>

const ROUTE_FAILURES: Failures = {
  400: ["A value does not fit the schema, or the method raised a sender's fault", true],
  default: ['Any other fault or refusal', true],
}
const GATEWAY_FAILURES: Failures = {
  400: ['A value does not fit the schema', false],
  422: ["The service answered with a sender's fault", true],
  502: ['The service answered with any other fault, or gave no usable reply', true],
  504: ['The service did not answer in time', false],
  default: ['The request was refused', false],
}

/** The responses of one service's operations. */
export class Responses {
  private readonly problem: JsonSchema

  constructor(
    private readonly components: Components,
    private readonly schemas: ValueSchemas,
    private readonly isGateway: boolean,
  ) {
    this.problem = components.reference(PROBLEM, 'Problem', () => PROBLEM)
  }

  of(overloads: readonly SoapOperation[]): JsonSchema {
    const responses = this.successes(overloads)
    const faults = overloads.flatMap((operation) =>
      (unlessContractError(operation.definition.faults) ?? []).map((fault) => this.fault(operation, fault)),
    )
    for (const [status, [description, carriesFaults]] of Object.entries(
      this.isGateway ? GATEWAY_FAILURES : ROUTE_FAILURES,
    )) {
      const schema = anyOf([...(carriesFaults ? faults : []), this.problem])
      responses[status] = { description, content: { [PROBLEM_TYPE]: { schema } } }
    }
    return responses
  }

  private successes(overloads: readonly SoapOperation[]): JsonSchema {
    const results = overloads.map((operation) => this.result(operation))
    const schemas = results.flatMap(({ schema }) => (schema ? [schema] : []))
    const content = schemas.length > 0 && {
      [MEDIA_TYPES.json[0]]: { schema: anyOf(schemas) },
      ...(!this.isGateway && { [MEDIA_TYPES.xml[0]]: {} }),
    }
    return {
      ...(content && { 200: { description: results[0].documentation ?? 'The result', content } }),
      ...(results.some(({ mayBeAbsent }) => mayBeAbsent) && { 204: { description: 'There is no result' } }),
      ...(!this.isGateway && {
        '2XX': { description: 'Success, with a status that the method chose', content: content || undefined },
      }),
    }
  }

  private result(operation: SoapOperation): { schema?: JsonSchema; documentation?: string; mayBeAbsent: boolean } {
    const output = operation.output?.()
    if (!output || output.isEmpty) return { mayBeAbsent: true }
    const { layout, resultKey } = output
    if (resultKey === undefined)
      return {
        schema: this.schemas.shape({ kind: 'record', type: layout.type, layout }, `${operation.name}Response`),
        mayBeAbsent: false,
      }
    const [member] = layout.members
    return {
      schema: this.schemas.field(member),
      documentation: documentationOfField(member),
      mayBeAbsent: member.min === 0 && member.max === 1,
    }
  }

  private fault({ codec, definition }: SoapOperation, { name, part }: DeclaredFault): JsonSchema {
    const node = definition.abstractNode?.childrenNamed('fault').find((one) => one.attribute('name')?.trim() === name)
    const schema = this.components.reference(
      part.element.node ?? part,
      '',
      () => {
        const detail = this.schemas.slot(codec.slotOf(part.element))
        const fault = objectSchema({ type: { type: 'string', const: name }, detail }, ['type'])
        return { allOf: [this.problem, objectSchema({ fault }, ['fault'])] }
      },
      `${name}Problem`,
    )
    return described(schema, wsdlDocumentation(node))
  }
}
