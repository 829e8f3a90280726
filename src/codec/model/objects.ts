// Makes the objects of one type so that the engine keeps them in its quick form. It turns an object into a hash table
// once more than some twenty keys are added under computed names, unless it knows an object with just those keys.
import type { Fields } from '../../base/index.js'

const FEW_KEYS = 12
const MOST_SAMPLES = 32
const ORDINARY = { value: null, enumerable: true, writable: true, configurable: true }

export class ObjectMaker {
  /** It makes plain objects, which the engine does not mix up with all the others in the program. */
  private readonly Plain: new () => Fields
  private readonly samples = new Map<number, Fields>()

  constructor() {
    // biome-ignore lint/complexity/useArrowFunction: it is a constructor
    const Plain = function () {}
    Plain.prototype = Object.prototype
    this.Plain = Plain as unknown as new () => Fields
  }

  make(): Fields {
    return new this.Plain()
  }

  /** Keeps an empty twin of the first object with about so many keys, if they are many. */
  note(fields: Fields, keys: number): void {
    if (keys > FEW_KEYS && this.samples.size < MOST_SAMPLES && !this.samples.has(keys)) this.keepTwin(fields, keys)
  }

  private keepTwin(fields: Fields, keys: number): void {
    const sample = this.make()
    for (const key in fields) Object.defineProperty(sample, key, ORDINARY)
    this.samples.set(keys, sample)
  }
}
