import {
  choice,
  either,
  FLAG,
  group,
  listOf,
  type OptionsOf,
  oneOrMore,
  recordOf,
  TEXT,
  wholeNumberFrom,
} from '../base/index.js'
import { KEY_MATERIAL, LONGEST_TIMER } from '../transport/index.js'

const LAST_PORT = 65_535

/** PEM text, bytes, or the path of a file. */
const TLS_SOURCE = KEY_MATERIAL.with<string | Uint8Array>({ wanted: 'PEM text, bytes or the path of a file' })

/** Either `key` and `cert`, or `pfx`. */
const IDENTITY_OPTIONS = {
  /** The private key. */
  key: TLS_SOURCE,
  /** The certificate, followed by any intermediate ones. */
  cert: TLS_SOURCE,
  /** More intermediate certificates, as `readPfx` gives them. */
  chain: oneOrMore(TLS_SOURCE),
  /** A PKCS #12 file, in place of `key` and `cert`. */
  pfx: TLS_SOURCE,
  /** Opens the key or the PFX. */
  passphrase: TEXT,
}

const TLS_OPTIONS = {
  ...IDENTITY_OPTIONS,
  /** The authorities whose client certificates are trusted. */
  ca: oneOrMore(TLS_SOURCE),
  /** Asks callers for a certificate from `ca`. With `'require'`, a caller without one cannot connect. */
  clientCertificates: choice('request', 'require'),
  /** Other certificates, by host name or `*.wildcard`. */
  sni: recordOf(group(IDENTITY_OPTIONS)),
}

export const LISTEN_OPTIONS = {
  /** By default 8080, or 8443 with `tls`. With 0, a free one. */
  port: wholeNumberFrom(0, LAST_PORT),
  /** The address to listen on. It must not be empty, which to Node means every interface. */
  host: TEXT.where(Boolean, 'must be a name or an address').or('127.0.0.1'),
  /** Serves HTTPS. */
  tls: group(TLS_OPTIONS),
  /** Offers HTTP/2 beside HTTP/1.1. Needs `tls`. */
  http2: FLAG.or(false),
  /** Answers everything with a 308 to the first listener that has `tls`, or to the port given here. */
  redirectToHttps: either(FLAG, wholeNumberFrom(1, LAST_PORT)).or(false),
  /** Milliseconds in which a request must arrive whole. */
  receiveTimeout: wholeNumberFrom(1, LONGEST_TIMER).or(60_000),
  /** Milliseconds for which a caller may take nothing of its reply. The time that a method needs does not count. */
  sendTimeout: wholeNumberFrom(1, LONGEST_TIMER).or(300_000),
  /** Milliseconds for which an idle connection is kept: longer than a proxy usually keeps it. */
  keepAliveTimeout: wholeNumberFrom(1, LONGEST_TIMER).or(65_000),
  /** Milliseconds that `close()` gives running calls. */
  closeTimeout: wholeNumberFrom(0, LONGEST_TIMER).or(30_000),
  /** Milliseconds for which `close()` goes on serving, not ready, so that a load balancer notices. */
  closeDelay: wholeNumberFrom(0, LONGEST_TIMER).or(0),
  /** Signals that close all the listeners, such as `['SIGTERM']`. `castile serve` handles the signals itself. */
  closeOn: listOf(TEXT).with<NodeJS.Signals[]>({ json: undefined }).or([]),
}

export interface TlsIdentity extends OptionsOf<typeof IDENTITY_OPTIONS> {}
export interface ListenerTls extends OptionsOf<typeof TLS_OPTIONS> {}
/** The address, TLS settings and time-outs of one listener. */
export interface ListenOptions extends OptionsOf<typeof LISTEN_OPTIONS> {}
