/** PEM text, bytes, or the path of a file. */
export type TlsSource = string | Uint8Array

/** Either `key` and `cert`, or `pfx`. */
export interface TlsIdentity {
  key?: TlsSource
  /** The certificate, followed by any intermediate ones. */
  cert?: TlsSource
  pfx?: TlsSource
  /** Of the key or the PFX. */
  passphrase?: string
}

export interface ListenerTls extends TlsIdentity {
  /** The authorities whose client certificates are trusted. */
  ca?: TlsSource | TlsSource[]
  /** Asks callers for a certificate from `ca`. With `'require'`, a caller without one cannot connect. */
  clientCertificates?: 'request' | 'require'
  /** Other certificates, by host name or `*.wildcard`. */
  sni?: Record<string, TlsIdentity>
}

export interface ListenOptions {
  /** Default: 8080, or 8443 with `tls`. With 0, a free one. */
  port?: number
  /** Default: 127.0.0.1. */
  host?: string
  tls?: ListenerTls
  /** Offers HTTP/2 beside HTTP/1.1. Needs `tls`. */
  http2?: boolean
  /** Answers everything with a 308 to the first listener that has `tls`, or to the port given here. */
  redirectToHttps?: boolean | number
  /** Milliseconds in which a request must arrive whole. Default: 60,000. */
  receiveTimeout?: number
  /** Milliseconds for which an idle connection is kept. Default: 65,000, longer than a proxy usually keeps it. */
  keepAliveTimeout?: number
  /** Milliseconds that `close()` gives running calls. Default: 30,000. */
  closeTimeout?: number
  /** Milliseconds for which `close()` goes on serving, not ready, so that a load balancer notices. Default: 0. */
  closeDelay?: number
  /** Signals that close all the listeners, such as `['SIGTERM']`. Default: none. */
  closeOn?: NodeJS.Signals[]
}
