import { type CodecOptions, Mismatch, type MismatchKind } from '../../codec/index.js'

type Advice = Partial<Record<MismatchKind, string>>

const FOR_CHARACTER = "wire.forbiddenCharacters: 'reference' or 'replace'"

const SENDING: Record<CodecOptions['side'], Advice> = {
  client: { missing: 'validate: false', facet: 'validate: false', character: FOR_CHARACTER },
  server: { missing: "missing: 'allow'", facet: 'validate: false', character: FOR_CHARACTER },
}

const READING: Record<CodecOptions['side'], Advice> = {
  client: {
    text: "values.invalid: 'text'",
    missing: 'strict: false',
    facet: 'strict: false',
    tolerable: 'strict: false',
  },
  server: { missing: "missing: 'allow'", unknown: "unknown: 'keep'", tolerable: 'strict: false' },
}

function advised(error: unknown, advice: Advice, owner: string, otherwise = ''): unknown {
  if (!(error instanceof Mismatch)) return error
  const option = error.kind && advice[error.kind]
  error.advice = option ? `; ${owner} option ${option} lets it through` : otherwise
  return error
}

export const EDIT_ADVICE = '; the option editIncoming can mend the reply'

/** Makes a mismatch in a message that is sent name the option that lets it through. */
export const withSendingAdvice = (error: unknown, { side }: CodecOptions): unknown =>
  advised(error, SENDING[side], 'the')

/** The same for a message that is read. A server's caller reads this, so it says whose option that is. */
export const withReadingAdvice = (error: unknown, { side }: CodecOptions): unknown =>
  side === 'client'
    ? advised(error, READING.client, 'the', EDIT_ADVICE)
    : advised(error, READING.server, "the server's")
