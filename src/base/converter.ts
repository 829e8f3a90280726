type Having<Names extends string, Value> = Record<Names, Value>

/** The value that each of XML Schema's simple types is read as. */
type SchemaValues = Having<'string' | 'normalizedString' | 'token' | 'anyURI' | 'QName' | 'decimal', string> &
  Having<'date' | 'time' | 'duration' | 'gYear' | 'gYearMonth' | 'gMonth' | 'gMonthDay' | 'gDay', string> &
  Having<'int' | 'short' | 'byte' | 'unsignedInt' | 'unsignedShort' | 'unsignedByte' | 'float' | 'double', number> &
  Having<'long' | 'unsignedLong' | 'integer' | 'positiveInteger' | 'nonNegativeInteger', bigint> &
  Having<'base64Binary' | 'hexBinary', Uint8Array> & { boolean: boolean; dateTime: Date }

/** Maps a type of the user's to one of XML Schema's. */
export interface Converter<Type extends keyof SchemaValues, Value> {
  readonly type: Type
  /** What it throws becomes the caller's fault. */
  read(value: SchemaValues[Type]): Value
  write(value: Value): SchemaValues[Type]
}

/**
 * Makes an entry for a service's `static converters`. The type that `read` gives then travels as the schema type.
 * @example
 * class Bookmarks {
 *   static converters = { Link: converter('anyURI', { read: (text) => new URL(text), write: (url) => url.href }) }
 * }
 */
export function converter<Type extends keyof SchemaValues, Value>(
  type: Type,
  // Only `read` decides the type, since a `write` such as `String` takes anything.
  { read, write }: Pick<Converter<Type, Value>, 'read'> & Pick<Converter<Type, NoInfer<Value>>, 'write'>,
): Converter<Type, Value> {
  return { type, read, write }
}
