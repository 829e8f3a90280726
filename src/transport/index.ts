// HTTP for a client: Send, and what wraps it.
export type { OpenResponse } from './auth/challenge.js'
export {
  addFreshToken,
  HIDDEN,
  hideSent,
  loginOf,
  privateHeaders,
  publicOptions,
  SHORTEST_SECRET,
  secretsIn,
} from './auth/credentials.js'
export { type Body, BodyEncodingError, BodyTooLarge, discard, inflate, readWhole, streams } from './body.js'
export { Deadline } from './deadline.js'
export { credentialsHint } from './hints.js'
export { BASE_HEADERS, openHttp, readResponse, unreadable } from './http.js'
export { sendWithAxios } from './node/axios.js'
export {
  checkHttpOptions,
  type HttpOptions,
  type Transport,
  type TransportRequest,
  type TransportResponse,
} from './options.js'
export { sendWith } from './own-transport.js'
export { hideSecrets, keepStart, RecordedExchange, shownStart } from './recorded-exchange.js'
export { isTransient, retrying, wasNotRun } from './retry.js'
export { withSession } from './session.js'
export { shownUrl, startOf } from './shown.js'
