// HTTP for a client: Send, and what wraps it.
export type { OpenResponse } from './auth/challenge.js'
export {
  addFreshToken,
  checkAuth,
  HIDDEN,
  hideSent,
  loginOf,
  privateHeaders,
  publicOptions,
  SHORTEST_SECRET,
  secretsIn,
  withoutReplacedCredentials,
} from './auth/credentials.js'
export { type Body, BodyEncodingError, BodyTooLarge, discard, inflate, readWhole, streams } from './body.js'
export { Deadline, LONGEST_TIMER } from './deadline.js'
export { FILE_PATH, KEY_MATERIAL } from './file-kinds.js'
export { credentialsHint } from './hints.js'
export { BASE_HEADERS, openHttp, readResponse, unreadable } from './http.js'
export { sendWithAxios } from './node/axios.js'
export {
  HTTP_OPTIONS,
  type HttpOptions,
  isHttpUrl,
  type Transport,
  type TransportRequest,
  type TransportResponse,
} from './options.js'
export { sendWith } from './own-transport.js'
export { hideSecrets, keepStart, RecordedExchange, shownStart } from './recorded-exchange.js'
export { isTransient, retrying, wasNotRun } from './retry.js'
export { withSession, withSessionOfUser } from './session.js'
export { shownUrl, startOf } from './shown.js'
