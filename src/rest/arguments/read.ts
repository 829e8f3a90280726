import { Budget, type Fields, isPlainObject, setOwn, suggestion } from '../../base/index.js'
import {
  type CodecOptions,
  type Field,
  JsonReader,
  Mismatch,
  Reading,
  readElement,
  shorten,
  within,
} from '../../codec/index.js'
import { ElementHandle, XmlReader } from '../../xml/index.js'
import type { RouteBody, RouteSignature, TextParameter } from '../routes.js'
import type { RequestContent } from './content.js'
import type { Form } from './form.js'
import { type Sources, textsOf } from './sources.js'
import { type FormValue, isEmptyIfAbsent, isNeededAsText, valueOfTexts } from './text-values.js'

export interface ArgumentRules {
  /** As the server reads XML. */
  readonly options: CodecOptions
  readonly takesRawXml: boolean
}

/** Gathers named arguments, in forms that can be sent. Throws a mismatch or an `XmlError`. */
export function readArguments(signature: RouteSignature, sources: Sources, rules: ArgumentRules): Fields {
  return new ArgumentReader(signature, sources, rules).read()
}

/** Arguments are written out in full on their way, so a value that a body names twice would cost twice. */
class PlainReading extends Reading {
  override expand(): never {
    throw new Mismatch('is a shared reference or a gap in an array, which only SOAP takes')
  }
}

class ArgumentReader {
  private readonly json: JsonReader
  private readonly options: CodecOptions

  constructor(
    private readonly signature: RouteSignature,
    private readonly sources: Sources,
    { options, takesRawXml }: ArgumentRules,
  ) {
    this.options = options
    this.json = new JsonReader(signature.operation.codec, options, {
      takesRawXml,
      mayBeRounded: sources.content?.format === 'json' && sources.content.mayBeRounded,
    })
  }

  read(): Fields {
    const { texts, body } = this.signature
    const { query, content } = this.sources
    const queryNames = texts.flatMap(({ source, name }) => (source === 'query' ? name : []))
    this.rejectUnknownNames(query, queryNames, 'the query')
    const args = body && content ? this.fromBody(body, content) : {}
    for (const parameter of texts) this.add(args, parameter)
    return args
  }

  /** `args` has what the body gave. */
  private add(args: Fields, parameter: TextParameter): void {
    const { field, source, name, isAlternative } = parameter
    const given = textsOf(parameter, this.sources)
    const mismatch = (problem: string): Mismatch => new Mismatch(problem).within(field.key)
    if (Object.hasOwn(args, field.key)) {
      if (given) throw mismatch(`is given both in the ${source} and in the body`)
      if (!isAlternative) throw mismatch(`belongs in the ${source}`)
      return
    }
    // The codec would know it only by its own name, which the caller may never see.
    if (!given && (source !== 'query' || name !== field.key) && isNeededAsText(field))
      throw mismatch(`a required value is missing; it comes from the ${source} ${name}`)
    // A body can write an empty array, so there an absent one is missing.
    if (given || !(isAlternative && this.sources.content)) this.put(args, field, given)
  }

  private put(fields: Fields, field: Field, texts: readonly FormValue[] | undefined): void {
    try {
      if (texts) setOwn(fields, field.key, valueOfTexts(field, texts, this.json))
      else if (isEmptyIfAbsent(field)) setOwn(fields, field.key, [])
    } catch (error) {
      throw within(error, field.key)
    }
  }

  /** A misspelt name would otherwise pass for an absent value. Cache busters and ColdFusion's own names start with `_`. */
  private rejectUnknownNames(form: Form, known: readonly string[], place: string): void {
    const unknownName = [...form.keys()].find((name) => !known.includes(name) && !name.startsWith('_'))
    if (unknownName === undefined || this.options.keepUnknown) return
    const hint = suggestion(unknownName, known) || (known.length > 0 ? `; it takes ${known.join(', ')}` : '')
    throw new Mismatch(`is not a name that ${place} takes here${hint}`).within(shorten(unknownName))
  }

  private fromBody(body: RouteBody, content: RequestContent): Fields {
    const { key } = body
    try {
      const value = this.valueOf(body, content)
      if (key !== undefined) return { [key]: value }
      // It may be the host's own object, and arguments are added to it.
      if (isPlainObject(value)) return { ...value }
      throw new Mismatch('The body must be an object that holds the arguments by name')
    } catch (error) {
      throw key === undefined ? error : within(error, key)
    }
  }

  private valueOf(body: RouteBody, content: RequestContent): unknown {
    if (content.format === 'json') return this.json.value(body.slot.shape, unwrapped(body, content.json))
    if (content.format === 'xml') return this.fromXml(body, content.text)
    const fields: Fields = {}
    this.rejectUnknownNames(content.form, [...body.formFields.keys()], 'the form')
    for (const [name, field] of body.formFields) {
      const isInQuery = body.key === undefined && this.sources.query.has(field.key)
      if (!isInQuery || content.form.has(name)) this.put(fields, field, content.form.get(name))
    }
    return fields
  }

  /** The root may have any name, so that what one route gave can be sent to another. */
  private fromXml({ slot }: RouteBody, text: string): unknown {
    const { strict, limits } = this.options
    const reader = XmlReader.open(
      text,
      { leadingSpace: !strict, surrogateReferences: !strict },
      limits,
      new Budget(limits, 'server').doubled(),
    )
    const value = readElement(
      new PlainReading(this.signature.operation.codec, this.options, new ElementHandle(reader)),
      reader,
      slot,
    )
    reader.finish()
    return value
  }
}

/** A parameter that is the whole body may also come under its name, where that cannot be one of its own keys. */
function unwrapped({ key, slot: { shape } }: RouteBody, json: unknown): unknown {
  if (key === undefined || !isPlainObject(json) || Object.keys(json).length > 1 || !Object.hasOwn(json, key))
    return json
  const mayBeOwn = shape.kind === 'record' ? shape.layout.byKey.has(key) : shape.kind === 'map' || shape.kind === 'any'
  return mayBeOwn ? json : json[key]
}
