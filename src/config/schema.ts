import * as z from 'zod'
import { DEFAULT_LIMITS, type Limits, suggestion } from '../base/index.js'
import { VALUE_CHOICES, type ValueOptions } from '../codec/index.js'
import { CLIENT_NAME } from '../options/index.js'
import { asWritten, type Kinds, kindsOf } from './leaves.js'

export const FORMAT_VERSION = 1

const exactly = <Shape extends z.ZodRawShape>(shape: Shape) =>
  z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? `there is no such key${suggestion(issue.keys[0], Object.keys(shape)) || `; the keys here are ${Object.keys(shape).join(', ')}`}`
        : undefined,
  })

/** An object whose keys are all optional. */
const block = <Shape extends z.ZodRawShape>(shape: Shape) => exactly(shape).partial()

/** Like `block`, for keys that are listed elsewhere. */
const blockOf = <Value>(keys: object, schemaOf: (key: string) => z.ZodType) =>
  block(Object.fromEntries(Object.keys(keys).map((key) => [key, schemaOf(key)]))) as z.ZodType<Value>

const oneOrMore = <Value>(schema: z.ZodType<Value>) => z.union([schema, z.array(schema).min(1)])

/** What a server and a client both take. */
const sharedOptions = ({ text, flag, number, choice }: Kinds) => ({
  limits: blockOf<Partial<Limits>>(DEFAULT_LIMITS, () => number(z.number().positive())),
  values: blockOf<ValueOptions>(VALUE_CHOICES, (key) => (key === 'zone' ? text : choice(...VALUE_CHOICES[key]))),
  strict: flag.describe('Turns off all tolerance in reading messages.'),
  validate: flag.describe('false lets a message that is sent lack required values and break facets.'),
  addressing: z.union([flag, choice('1.0', '2004')]),
  mtom: flag,
})

const tlsIdentity = ({ keyMaterial, text }: Kinds) => ({
  key: keyMaterial,
  cert: keyMaterial,
  pfx: keyMaterial,
  passphrase: text,
})

function securityOptions({ text, texts, flag, milliseconds, choice, keyMaterial }: Kinds) {
  const keyReference = choice('binaryToken', 'issuerSerial', 'subjectKeyIdentifier', 'thumbprint')
  const privateKey = { key: keyMaterial, pfx: keyMaterial.describe('In place of key and cert.'), passphrase: text }
  return {
    timestamp: z.union([flag, block({ ttl: milliseconds })]),
    sign: block({
      ...privateKey,
      cert: keyMaterial,
      parts: texts,
      algorithm: choice('rsa-sha256', 'rsa-sha512', 'rsa-sha1'),
      keyReference,
    }),
    verify: block({ trust: oneOrMore(keyMaterial), parts: texts, allowUnsigned: texts, allowSha1: flag }).required({
      trust: true,
    }),
    encrypt: block({
      cert: keyMaterial,
      algorithm: choice('aes256-gcm', 'aes128-gcm', 'aes256-cbc', 'aes128-cbc'),
      keyReference,
      order: choice('signThenEncrypt', 'encryptThenSign'),
    }),
    decrypt: block({ ...privateKey, allowCbc: flag }),
    replay: exactly({ redis: text.describe('A redis:// or rediss:// URL.') }),
  }
}

function listenerOptions(kinds: Kinds) {
  const { text, flag, port, milliseconds, choice, keyMaterial } = kinds
  return {
    port: port.describe('Default: 8080, or 8443 with tls. With 0, a free one.'),
    host: text.describe('Default: 127.0.0.1.'),
    tls: block({
      ...tlsIdentity(kinds),
      ca: oneOrMore(keyMaterial),
      clientCertificates: choice('request', 'require'),
      sni: z.record(z.string(), block(tlsIdentity(kinds))),
    }),
    http2: flag,
    redirectToHttps: z.union([port, flag]),
    receiveTimeout: milliseconds,
    keepAliveTimeout: milliseconds,
    closeTimeout: milliseconds,
    closeDelay: milliseconds,
  }
}

function serverOptions(kinds: Kinds) {
  const { text, texts, flag, off, number, path, choice, fields } = kinds
  const listener = listenerOptions(kinds)
  const user = block({ name: text, passwordHash: text, tokenHash: text, certificate: text, roles: texts })
  const call = exactly({ service: text, operation: text, args: fields.optional() })
  return {
    services: oneOrMore(path).describe('Files or folders of classes. Default: services.'),
    port: listener.port,
    host: listener.host,
    listen: oneOrMore(block(listener)).describe('One listener or several, in place of port and host.'),
    profile: choice('production', 'development').describe('Only development shows callers the messages of errors.'),
    defaultNamespace: text,
    soapVersion: choice('1.1', '1.2', 'both'),
    templates: path,
    ...sharedOptions(kinds),
    unknown: choice('refuse', 'keep'),
    understands: texts,
    security: block({
      usernameToken: exactly({ passwords: z.record(z.string(), text).describe('By user name.') }),
      ...securityOptions(kinds),
    }),
    logLevel: choice('debug', 'info', 'warn', 'error', 'silent'),
    auth: block({
      users: z.array(user.required({ name: true })),
      roles: z.record(z.string(), texts),
      wsdl: choice('open', 'guarded'),
      realm: text,
    }),
    publicUrl: text.describe("The address at which callers reach the app's root."),
    trustProxy: flag,
    compression: flag,
    explorer: flag.describe('Shows browsers a page to try calls. Default: only in development.'),
    routes: flag.describe('false serves SOAP alone.'),
    urlCalls: flag.describe("Takes ColdFusion's plain form, ?method=add&a=5&b=10."),
    cors: block({
      origins: z.union([choice('*'), texts]),
      headers: texts,
      exposeHeaders: texts,
      credentials: flag,
      maxAge: number(z.int().min(0)).describe('In seconds. Default: 600.'),
    }).required({ origins: true }),
    rawXml: flag.describe('Lets JSON callers send $xml, $any and $attributes.'),
    openApi: z.union([off, block({ path: text, title: text, version: text })]),
    gateway: block({ operations: texts.describe('The operations that castile gateway offers. Default: all.') }),
    health: z.union([off, block({ live: text, ready: text })]),
    warmUp: exactly({ calls: z.array(call), meanwhile: choice('refuse', 'queue', 'allow').optional() }),
  }
}

export const serverSchema = (kinds: Kinds) => block(serverOptions(kinds))

export function clientSchema(kinds: Kinds) {
  const { text, flag, off, number, milliseconds, choice, location, keyMaterial, fields } = kinds
  const tlsVersion = choice('TLSv1', 'TLSv1.1', 'TLSv1.2', 'TLSv1.3')
  const credentials = { username: text, password: text }
  return block({
    wsdl: location.describe('A URL, or a path from this file.'),
    service: text,
    port: text,
    binding: text,
    endpoint: text.describe("The address to call, in place of the contract's."),
    timeout: milliseconds.describe('Milliseconds for the whole call. Default: 60000.'),
    retry: block({ attempts: number(z.int().min(1)), delay: milliseconds }),
    ...credentials,
    auth: block({
      type: choice('basic', 'digest', 'ntlm', 'bearer'),
      ...credentials,
      token: text,
      domain: text,
      workstation: text,
    }).required({ type: true }),
    cookies: flag,
    tls: block({
      ...tlsIdentity(kinds),
      ca: oneOrMore(keyMaterial),
      crl: oneOrMore(keyMaterial),
      rejectUnauthorized: flag,
      allowPartialTrustChain: flag,
      servername: text,
      ciphers: text,
      sigalgs: text,
      ecdhCurve: text,
      minVersion: tlsVersion,
      maxVersion: tlsVersion,
      secureOptions: number(z.int().min(0)),
    }),
    proxy: z.union([off, text]),
    keepAlive: flag,
    headers: z.record(z.string(), text),
    soapHeaders: fields,
    security: block({
      usernameToken: exactly({ ...credentials, digest: flag.optional() }),
      ...securityOptions(kinds),
    }),
    ...sharedOptions(kinds),
  }).required({ wsdl: true })
}

const written = kindsOf(asWritten)

/** The whole file, before its variables are replaced. */
export const fileSchema = block({
  $schema: z.string(),
  version: z.literal(FORMAT_VERSION).describe("The version of this file's format."),
  ...serverOptions(written),
  clients: z
    .record(z.string().regex(CLIENT_NAME), clientSchema(written))
    .describe("Clients by name, as in createClient('billing')."),
})

export const schemaForEditors = (): object => ({
  ...z.toJSONSchema(fileSchema, { target: 'draft-7' }),
  title: 'Castile configuration',
  allowComments: true,
  allowTrailingCommas: true,
})
