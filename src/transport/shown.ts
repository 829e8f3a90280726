const SHOWN_CHARACTERS = 500

/** A URL as errors and logs may show it: without credentials, or values in its query. */
export const shownUrl = (url: string): string =>
  url.replace(/\/\/[^/?#]*@/, '//').replace(/([?&][^=&]*(key|token|secret|pass|pwd|sig)[^=&]*=)[^&]*/gi, '$1…')

/** As much of a body as an error carries. */
export const startOf = (body: Buffer): string =>
  body.toString('utf8', 0, SHOWN_CHARACTERS * 4).slice(0, SHOWN_CHARACTERS)
