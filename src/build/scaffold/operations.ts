// Writes an operation as a method, with the options that the conventions would get wrong.
import type { RemoteOptions, XmlOptions } from '../../base/index.js'
import type { Field, Slot } from '../../codec/index.js'
import {
  documentationOfField,
  elementDocumentation,
  operationDocumentation,
  type Part,
  wsdlDocumentation,
} from '../../contract/index.js'
import type { Actions, BodyCodec, SoapOperation } from '../../soap/index.js'
import { block, identifier, Names } from '../../typegen/index.js'
import { capitalize } from '../../xml/index.js'
import {
  forOperation,
  isQualified,
  usualActions,
  usualParameter,
  usualResponsePart,
  usualResult,
} from '../wire/conventions.js'
import { type Draft, unlessSame } from './draft.js'
import type { FaultWriter } from './faults.js'
import { localOf, type WrittenField } from './records.js'
import { decorator, described, indented, jsDoc, quoted } from './syntax.js'
import type { TypeWriter } from './types.js'

/** What a message holds: a child of its wrapper, a part, or a header. */
interface Value extends WrittenField {
  key: string
  local: string
  /** The name of its part, where a client may go by that. */
  part?: string
  documentation?: string
}

const WIDEST_SIGNATURE = 110

interface Writers {
  draft: Draft
  types: TypeWriter
  faults: FaultWriter
}

export class MethodWriter {
  readonly #draft: Draft
  readonly #types: TypeWriter
  readonly #options: Pick<RemoteOptions, 'result' | 'results'> = {}
  readonly #parameterNames = new Names()
  readonly #namespace: string
  readonly #tags: string[] = []

  constructor(
    private readonly writers: Writers,
    private readonly operation: SoapOperation,
    private readonly isBare: boolean,
  ) {
    this.#draft = writers.draft
    this.#types = writers.types
    const [first] = [operation.input().openers, operation.output?.().openers ?? []].flat()
    this.#namespace = first?.namespace ?? this.#draft.conventions.messageNamespace
  }

  write(method: string, actions: Actions): string {
    const { operation, isBare } = this
    const { name, definition } = operation
    const [input, output] = [operation.input(), operation.output?.()]
    const { conventions, fixesWire } = this.#draft
    this.#draft.vote('messageNamespace', this.#namespace)
    const parameters = this.#signature([...this.#parameters(input), ...this.#headers(input, output)])
    const result = output ? this.#result(output) : 'void'
    for (const fault of output ? definition.faults() : []) {
      const node = definition.abstractNode?.childrenNamed('fault').find((one) => one.attribute('name') === fault.name)
      this.#tags.push(described(`@throws {${this.writers.faults.classOf(fault)}}`, wsdlDocumentation(node)))
    }
    const wrapperOf = (message: BodyCodec | undefined, usual: string) =>
      isBare ? undefined : unlessSame(message?.wrapper?.local, usual)
    const own = { name: unlessSame(name, method), bare: isBare || undefined }
    const options = {
      ...own,
      oneWay: output ? undefined : true,
      ...this.#actions(actions),
      namespace: unlessSame(this.#namespace, conventions.messageNamespace),
      request: wrapperOf(input, name),
      response: wrapperOf(output, `${name}Response`),
      ...this.#partNames(input, output),
      ...this.#options,
    }
    if (!isBare && output?.wrapper && output.wrapper.namespace !== this.#namespace && !output.encoding)
      this.#draft.cannot(`the request and the reply of ${name} are in different namespaces`, definition.node)
    const line = `async ${method}(${parameters.join(', ')}): Promise<${result}> {`
    const signature =
      line.length > WIDEST_SIGNATURE && parameters.length > 0
        ? `async ${method}(\n${indented(parameters.join(',\n'))},\n): Promise<${result}> {`
        : line
    const marker = decorator('remote', this.#draft.stating(fixesWire ? options : own))
    const body = `  throw new SoapFault(${quoted(`${name} is not implemented yet`)})`
    return `${jsDoc(operationDocumentation(definition), this.#tags)}${marker}\n${signature}\n${body}\n}`
  }

  /** A Java client looks a wrapper's part up by name, unless `wsimport` has unwrapped the operation. */
  #partNames(input: BodyCodec, output: BodyCodec | undefined): Pick<RemoteOptions, 'requestPart' | 'responsePart'> {
    const { name, definition } = this.operation
    const messages = output ? [input, output] : [input]
    const hasHeaders = messages.some(({ headers }) => headers.length > 0)
    const isPlain = messages.every(({ layout }) => layout.attributes.length === 0 && layout.root.kind === 'sequence')
    if (this.isBare || definition.style === 'rpc' || (isPlain && !hasHeaders && input.wrapper?.local === name))
      return {}
    const usual = usualResponsePart(hasHeaders, this.#draft.conventions) ?? 'parameters'
    return {
      requestPart: unlessSame(definition.input().parts[0].name, 'parameters'),
      responsePart: unlessSame(definition.output?.().parts[0].name, usual),
    }
  }

  #actions(actions: Actions): Pick<RemoteOptions, 'action' | 'replyAction'> {
    const { conventions } = this.#draft
    const { name, definition, output } = this.operation
    const { action, abstractNode, node } = definition
    const usual = usualActions(name, !output, conventions)
    this.#voteFor('action', action, conventions.action)
    if (conventions.addressing && actions.input !== (action || usual.input))
      this.#draft.cannot(`${name} has one action for HTTP and another for WS-Addressing`, node)
    const isStated =
      conventions.addressing || abstractNode?.child('output')?.attributes.some(({ local }) => local === 'Action')
    return {
      action: unlessSame(action, usual.soapAction),
      replyAction: output && isStated ? unlessSame(actions.output, usual.replyAction ?? usual.output) : undefined,
    }
  }

  /** Votes for the pattern that gives this text for this operation. */
  #voteFor(option: 'action' | 'result', text: string, current: string): void {
    const { name } = this.operation
    const at = text.lastIndexOf(name)
    const pattern = at < 0 ? text : `${text.slice(0, at)}{operation}${text.slice(at + name.length)}`
    if (forOperation(current, name, this.#draft.conventions) === text) this.#draft.vote(option, current)
    else if (!/[{}]/.test(text)) this.#draft.vote(option, pattern)
  }

  #valuesOf(message: BodyCodec, parts: readonly Part[], owner: string): Value[] {
    const { draft, types } = this.writers
    const { style } = this.operation.definition
    const attachment = parts.find(({ mimeType }) => mimeType)
    if (attachment)
      draft.cannot(
        `the part ${attachment.name} of ${this.operation.name} is an attachment`,
        this.operation.definition.node,
      )
    // With the old contract, a wrapper that is a collection is opened even in the bare style.
    const isCollection =
      !draft.fixesWire && message.wrapper && draft.codec.shapeOf(message.layout.type).kind !== 'record'
    if (style === 'document' && (!this.isBare || isCollection)) {
      for (const { namespace } of message.layout.members)
        draft.vote('elementForm', namespace ? 'qualified' : 'unqualified')
      const usual = isQualified(draft.conventions) ? this.#namespace : ''
      const asValue = (field: Field): Value => ({
        ...types.field(field, owner, usual),
        key: field.key,
        local: localOf(field),
        documentation: documentationOfField(field),
      })
      return [...message.layout.byKey.values()].map(asValue)
    }
    return parts.map((part) => {
      const slot = draft.codec.slotOf(part.element)
      const value = this.#partValue(part, slot, style === 'rpc' ? owner : '')
      if (style === 'document')
        return {
          ...value,
          xml: { namespace: unlessSame(slot.namespace, this.#namespace), ...types.constraintOf(slot) },
        }
      return { ...value, part: undefined, xml: { namespace: slot.namespace || undefined } }
    })
  }

  #partValue({ name, element, isOptional }: Part, slot: Slot, owner: string): Value {
    const { text, tags = [] } = this.#types.whole(slot, owner + capitalize(slot.local), true)
    // The element of a whole message may be nil in theory, and never is.
    const type = this.isBare && slot.shape.kind === 'record' ? text.replace(/ \| null$/, '') : text
    return {
      key: name,
      local: slot.local,
      part: name,
      type,
      isOptional,
      xml: {},
      tags,
      documentation: elementDocumentation(element),
    }
  }

  #parameters(input: BodyCodec): Value[] {
    const { operation, isBare } = this
    const { conventions, fixesWire } = this.#draft
    const values = this.#valuesOf(input, operation.definition.input().parts, capitalize(operation.name))
    // With the old contract, a method takes its parameters in that contract's order.
    const order = fixesWire ? [] : operation.parameters()
    return values
      .toSorted((a, b) => order.indexOf(a.key) - order.indexOf(b.key))
      .map((value, index) => {
        const name = this.#parameterNames.claim(
          isBare ? value.local.replace(/^./, (first) => first.toLowerCase()) : value.local,
        )
        const usual = value.xml.attribute
          ? name
          : usualParameter({ name, index, count: values.length }, { name: operation.name, isBare }, conventions)
        if (conventions.hasJavaParts && !isBare)
          this.#draft.vote('parameterNames', value.local === `arg${index}` ? 'positional' : 'written')
        return {
          ...value,
          key: name,
          xml: { name: unlessSame(value.local, usual), ...value.xml, part: unlessSame(value.part, value.local) },
        }
      })
  }

  /** Those of the reply come first, since they cannot be optional. */
  #headers(input: BodyCodec, output: BodyCodec | undefined): Value[] {
    const { draft } = this.writers
    const { namedAfterType, messageNamespace, hasJavaParts } = draft.conventions
    const isTwin = (one: Part, other: Part) => one.name === other.name && one.element.type() === other.element.type()
    const replies = output?.headers ?? []
    const headers = [
      ...replies.map((part) => ({
        part,
        holder: input.headers.some((one) => isTwin(one, part)) ? 'InOutHeader' : 'OutHeader',
      })),
      ...input.headers
        .filter((part) => !replies.some((one) => isTwin(one, part)))
        .map((part) => ({ part, holder: 'Header' })),
    ]
    const distinct = new Map(headers.map((header) => [`${header.holder} ${header.part.name}`, header]))
    return [...distinct.values()].map(({ part, holder }) => {
      const slot = draft.codec.slotOf(part.element)
      const { text, content } = this.#types.whole(slot, slot.local)
      const key = this.#parameterNames.claim(part.name)
      const usual =
        namedAfterType === 'header' && slot.shape.kind === 'record'
          ? content
          : { name: key, namespace: messageNamespace }
      const encoded = part.encoding ? true : undefined
      const xml: XmlOptions = {
        name: unlessSame(slot.local, usual.name),
        namespace: unlessSame(slot.namespace, usual.namespace),
        part: encoded ? undefined : unlessSame(part.name, hasJavaParts ? slot.local : key),
        encoded,
      }
      return {
        key,
        local: slot.local,
        type: `${draft.imported(holder)}<${text}>`,
        isOptional: holder === 'Header',
        xml,
        tags: [],
      }
    })
  }

  #signature(parameters: Value[]): string[] {
    const lastRequired = parameters.findLastIndex(({ isOptional }) => !isOptional)
    return parameters.map(({ key, type, isOptional, xml, tags, documentation }, index) => {
      this.#describe(`@param ${key}`, documentation, xml, tags)
      if (!isOptional || index > lastRequired) return `${key}${isOptional ? '?' : ''}: ${type}`
      return type === 'unknown' ? `${key}: unknown = undefined` : `${key}: ${type} | undefined`
    })
  }

  #describe(tag: string, documentation: string | undefined, xml: XmlOptions, tags: string[]): void {
    const notes = this.#draft.tagsFor(xml, tags)
    if (documentation || notes.length > 0) this.#tags.push(described(tag, documentation), ...notes)
  }

  #result(output: BodyCodec): string {
    const { draft, types } = this.writers
    const { name, definition } = this.operation
    const values = this.#valuesOf(output, definition.output?.().parts ?? [], `${capitalize(name)}Result`)
    const [only] = values
    if (!only) return 'void'
    const partOf = ({ part, local }: Value): XmlOptions => ({ part: unlessSame(part, local) })
    if (values.length === 1 && !only.xml.attribute) {
      if (!this.isBare) this.#voteFor('result', only.local, draft.conventions.result)
      this.#options.result = unlessSame(only.local, usualResult(name, this.isBare, draft.conventions))
      this.#describe('@returns', only.documentation, { ...only.xml, ...partOf(only) }, only.tags)
      return only.isOptional && only.type !== 'unknown' ? `${only.type} | undefined` : only.type
    }
    this.#options.results = true
    const type = draft.typeName(`${identifier(name)}Result`)
    const members = values.map((value) =>
      types.records.member(
        value.key,
        { ...value, xml: { ...value.xml, ...partOf(value) } },
        value.local,
        value.documentation,
      ),
    )
    draft.declarations.push(() => `export interface ${type} ${block(members)}`)
    return type
  }
}
