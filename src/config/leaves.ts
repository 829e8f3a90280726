import { readFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import * as z from 'zod'
import { messageOf } from '../base/index.js'
import { envFileOf, variablesFrom } from './variables.js'

/** Turns a text, its variables replaced, into what the option takes. `folder` holds the config file. */
type Convert = (text: string, folder: string) => unknown

/** Makes the schema of a single value. One definition thus serves for the file as written and as it is used. */
export type Leaf = <Value>(schema: z.ZodType<Value>, convert?: Convert) => z.ZodType<Value>

/** Marks the complaint that a value is no variable, which would help nobody. */
export const NO_VARIABLE = 'no variable'
// It aborts, or a union would report this branch alone for any text.
const variable = z.string(NO_VARIABLE).regex(/\$\{/, { error: NO_VARIABLE, abort: true })

/** For checking alone: a variable may stand for any value, and no file is read. */
export const asWritten: Leaf = <Value>(schema: z.ZodType<Value>) =>
  (schema instanceof z.ZodString ? schema : z.union([schema, variable])) as z.ZodType<Value>

export function asUsed(configFile: string): Leaf {
  const expand = variablesFrom(envFileOf(configFile))
  return (schema, convert = (text) => text) =>
    z.preprocess((input, context) => {
      try {
        return typeof input === 'string' ? convert(expand(input), dirname(configFile)) : input
      } catch (error) {
        context.issues.push({ code: 'custom', message: messageOf(error), input })
        return z.NEVER
      }
    }, schema)
}

const toNumber = (text: string): unknown => (/^\s*-?\d+(\.\d+)?\s*$/.test(text) ? Number(text) : text)
const toBoolean = (text: string): unknown => (/^\s*(true|false)\s*$/i.test(text) ? /true/i.test(text) : text)

function toKeyMaterial(text: string, folder: string): Buffer {
  if (text.includes('-----BEGIN ')) return Buffer.from(text)
  try {
    return readFileSync(resolve(folder, text))
  } catch (error) {
    // The text is not shown: it may be a key that was meant as PEM.
    throw new Error(
      `this is neither PEM text nor a file that can be read from ${folder} (${(error as NodeJS.ErrnoException).code})`,
    )
  }
}

/** The kinds of value that options have. */
export function kindsOf(leaf: Leaf) {
  const text = leaf(z.string())
  const data: z.ZodType<unknown> = z.lazy(() =>
    z.union([text, z.number(), z.boolean(), z.null(), z.array(data), z.record(z.string(), data)]),
  )
  const number = (schema: z.ZodNumber) => leaf(schema, toNumber)
  return {
    text,
    number,
    texts: z.array(text),
    /** Values for a message, which the contract checks. */
    fields: z.record(z.string(), data),
    flag: leaf(z.boolean(), toBoolean),
    off: leaf(z.literal(false), toBoolean),
    port: number(z.int().min(0).max(65_535)),
    milliseconds: number(z.number().min(0)),
    choice: <const Choice extends string>(...choices: Choice[]) => leaf(z.enum(choices)),
    path: leaf(z.string(), (path, folder) => resolve(folder, path)),
    location: leaf(z.string(), (place, folder) =>
      /^((https?|file):|\s*<)/i.test(place) ? place : resolve(folder, place),
    ),
    keyMaterial: leaf<string | Buffer>(leaf === asWritten ? z.string() : z.instanceof(Buffer), toKeyMaterial),
  }
}

export type Kinds = ReturnType<typeof kindsOf>
