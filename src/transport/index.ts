// HTTP for a client: Send, and what wraps it.
export {
  addCredentials,
  checkAuth,
  loginIn,
  loginOf,
  privateHeaders,
  publicOptions,
  withheldHint,
  withoutReplacedCredentials,
} from './auth/credentials.js'
export { type Body, discard, inflate, readWhole } from './body.js'
export { checkPlatform } from './built-in.js'
export { BodyEncodingError, BodyTooLarge, type Compression, compressionOf } from './compression.js'
export { misplacedCharset, packingOf } from './content-encoding.js'
export { Deadline, LONGEST_TIMER } from './deadline.js'
export { keepStart, RecordedExchange, shownStart } from './exchange.js'
export { credentialsHint } from './failures.js'
export { sendWithFetch, socketOptionIn } from './fetch.js'
export { FILE_PATH, KEY_MATERIAL, readKeyFile } from './file-kinds.js'
export {
  HTTP_OPTIONS,
  type HttpOptions,
  isHttpUrl,
  type RetryOptions,
  type Transport,
  type TransportRequest,
  type TransportResponse,
} from './options.js'
export { REDIS_URL, RedisConnection, redisKey } from './redis.js'
export { readResponse, unreadable } from './response.js'
export { isTransient, retrying, wasTurnedAway } from './retry.js'
export { BASE_HEADERS, type OpenResponse, type OutgoingRequest } from './send.js'
export { senderFor, sendsOnce } from './sender.js'
export { withSession, withSessionOfUser } from './session.js'
export { decodeText, readTextFile, readXmlFile } from './text-files.js'
export { openResponseOf } from './user-transport.js'
