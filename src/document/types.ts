// How the interface that `castile types` writes for a schema types its documents.
import type { RawXml } from '../codec/index.js'

/** Without generated types, any name is a root and its value is `unknown`. */
export type UntypedDocuments = { readonly [root: string]: { read: unknown; write: unknown } }

type Form = 'read' | 'write'
type RootIn<Documents> = keyof Documents & string

/** A root's name, with or without dotted keys after it. */
export type PathIn<Documents> = RootIn<Documents> | `${RootIn<Documents>}.${string}`

type Property<Value, Key> = Value extends unknown ? (Key extends keyof Value ? Value[Key] : never) : never
type Item<Value> = Value extends readonly (infer One)[] ? One : Value
type Below<Value, Path> = Path extends `${infer Key}.${infer Rest}`
  ? Below<Item<Property<Value, Key>>, Rest>
  : Exclude<Property<Value, Path>, undefined>
type BelowRoots<Documents, Path, In extends Form> = {
  [Root in RootIn<Documents>]: Path extends `${Root}.${infer Rest}` ? Below<Property<Documents[Root], In>, Rest> : never
}[RootIn<Documents>]
type OrUnknown<Value> = [Value] extends [never] ? unknown : Value

export type AnyRoot<Documents> = Property<Documents[keyof Documents], 'read'>

/** The value of one element, also of one that may repeat. */
export type ElementAt<Documents, Path, In extends Form> = Path extends keyof Documents
  ? Property<Documents[Path], In>
  : OrUnknown<Item<BelowRoots<Documents, Path, In>>>

export type ExampleAt<Documents, Path> = Exclude<ElementAt<Documents, Path, 'write'>, RawXml>

export type ItemAt<Documents, Path> = Path extends keyof Documents
  ? Item<ElementAt<Documents, Path, 'read'>>
  : ElementAt<Documents, Path, 'read'>
