import { type Limits, overLimit } from '../base/limits.js'

/** A request holds more than a limit of size allows. */
export class TooLarge extends Error {}

export const tooManyValues = (limits: Limits): TooLarge =>
  new TooLarge(overLimit('The number of values in the request', 'jsonValues', limits))
