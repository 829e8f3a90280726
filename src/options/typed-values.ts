// Holds the option `values` to the choices that generated types state. `Stated` is `unknown` where they state none.
//
// Each type takes a property of a conditional type, in place of being one. In a user's generic function the compiler
// then accepts what fits any branch; nothing at all would fit a conditional type that it cannot resolve yet.
import type { ValueOptions } from '../codec/index.js'

type Agreeing<Stated> = Stated & Pick<ValueOptions, 'zone'>

/** The last argument of a function that takes `Options` and `values`. It is required where a choice is. */
export type OptionsArgument<Options, Stated> = (unknown extends Stated
  ? { list: [options?: Options & { values?: ValueOptions | undefined }] }
  : Record<never, never> extends Stated
    ? { list: [options?: Options & { values?: Agreeing<Stated> | undefined }] }
    : { list: [options: Options & { values: Agreeing<Stated> }] })['list']

/** `values` alone, where it may be left out. */
export type ValuesOption<Stated> = (unknown extends Stated
  ? { values: ValueOptions }
  : { values: Agreeing<Stated> })['values']

/** `values` over a client's own, where `null` goes back to the defaults. */
export type ValuesChange<Stated> = {
  values?: (unknown extends Stated
    ? { values: ValueOptions | null | undefined }
    : {
        values: Agreeing<Partial<Stated>> | (Record<never, never> extends Stated ? null : never) | undefined
      })['values']
}
