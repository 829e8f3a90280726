/** The keys and indexes that lead into a value, from the outside in. */
export type Path = readonly (string | number)[]

/** Such as `order.lines[2].quantity`. */
export const pathText = (path: Path): string =>
  path.map((step, index) => (typeof step === 'number' ? `[${step}]` : `${index ? '.' : ''}${step}`)).join('')
