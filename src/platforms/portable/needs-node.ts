/** The error for whatever the portable build leaves out. */
export const needsNode = (what: string, remedy = "import from 'castile' there"): TypeError =>
  new TypeError(`${what} needs Node; ${remedy}`)
