import { setTimeout as sleep } from 'node:timers/promises'
import type { Context, Fields } from '../../base/index.js'

export class Sequence<Step> {
  constructor(readonly steps: readonly Step[]) {}
}

export class Delay<Step> {
  constructor(
    readonly milliseconds: number,
    readonly step: Step,
  ) {}
}

/** A result, a `SoapFault`, another error for a failed connection, a function that gives one, a delay or a sequence. */
export type Answer<Args, Result> =
  | Result
  | Error
  | ((args: Args, context: Context) => Result | Error | Promise<Result | Error>)
  | { readonly milliseconds: number; readonly step: Answer<Args, Result> }
  | { readonly steps: readonly Answer<Args, Result>[] }

export const NO_ANSWER = Symbol('no answer')

/** Works answers out, and knows how far each sequence has come. */
export class Script {
  private readonly positions = new Map<object, number>()

  async play(answer: unknown, args: Fields, context: Context, signal: AbortSignal): Promise<unknown> {
    if (answer instanceof Sequence) {
      const position = this.positions.get(answer) ?? 0
      this.positions.set(answer, position + 1)
      return position < answer.steps.length ? this.play(answer.steps[position], args, context, signal) : NO_ANSWER
    }
    if (answer instanceof Delay) {
      await sleep(answer.milliseconds, undefined, { signal })
      return this.play(answer.step, args, context, signal)
    }
    return typeof answer === 'function' ? this.play(await answer(args, context), args, context, signal) : answer
  }

  rewind(): void {
    this.positions.clear()
  }
}
