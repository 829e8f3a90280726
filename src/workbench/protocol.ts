// What the page and its routes say to each other. The page imports this file too, so it imports only types.
import type { Json } from '../codec/index.js'

/** An entry of the list at the root address. */
export interface ListedService {
  name: string
  /** Below the root, not yet percent-encoded. */
  path: string
  summary?: string
}

/** What a page is told in its HTML. */
export interface PageSettings {
  /** In the `explorer`, the browser calls its own server. In the `ui`, the program behind the page calls. */
  host: 'explorer' | 'ui'
  /** Only the page at the root address has it. */
  services?: ListedService[]
  /** How many segments of the page's path lie below the root. */
  depth: number
  /** Whether the root address lists the services. */
  hasRoot: boolean
  /** Whether the server is a mock, with a journal of calls. */
  hasJournal: boolean
}

/** A port, or a binding that has none. */
export interface PortView {
  id: string
  soapVersion: string
  /** The options that choose it, as `createClient` takes them. */
  choice: { service?: string; port?: string; binding?: string }
}

/** A contract, as one of its ports shows it. */
export interface ContractView {
  name: string
  /** Tells apart what the browser stores for different contracts. */
  storageKey: string
  documentation?: string
  ports: PortView[]
  port: PortView
  endpoint?: string
  operations: { id: string; name: string; summary?: string }[]
  /** What the contract's policy demands and the options do not meet. */
  demands: string[]
  /** How `castile ui` was given the contract. */
  origin?: ContractOrigin
}

/** What a copied command needs to reach the contract as `castile ui` has. */
export interface ContractOrigin {
  source: string
  config?: string
  /** The kinds of credentials that the flags and the config file give, in words. */
  configured: string[]
  hasSecurity: boolean
  /** What the flags give, without secrets. */
  flags: { username?: string; headerNames: string[]; rewriteUrl: Record<string, string>; endpoint?: string }
}

/** The first step of every path into an operation's types. */
export type Section = 'input' | 'headers' | 'result' | 'replyHeaders' | 'faults'

/** One property of a value. The arrays around its values are no step of a path. */
export interface FieldView {
  key: string
  type: string
  /** How it is written in JSON, inside its arrays. */
  json: 'string' | 'number' | 'boolean' | 'binary' | 'object' | 'any'
  arrays: number
  isRequired: boolean
  /** Such as `attribute`, `nillable` or `maxLength 10`. */
  notes: string[]
  values?: { value: string; documentation?: string }[]
  documentation?: string
  /** Whether it has members or derived types to show. */
  opens: boolean
  /** An error in the contract. */
  problem?: string
}

/** A value has the members of one branch. */
export interface ChoiceView {
  branches: MemberView[][]
  isRequired: boolean
  repeats: boolean
}

/** One line of a type. */
export type MemberView = FieldView | ChoiceView

/** What lies inside a value. The step `$type=Label` leads into a derived type. */
export interface TypeView {
  members: MemberView[]
  derived: { label: string; documentation?: string }[]
  isAbstract: boolean
}

/** An operation with the first level of its types. */
export interface OperationView {
  id: string
  name: string
  documentation?: string
  action: string
  style: string
  isOneWay: boolean
  problem?: string
  sections: Partial<Record<Section, TypeView>>
  /** As JSON text. */
  examples: { least: string; full: string; headers: Record<string, string>; problem?: string }
}

/** A request as it was typed. With `xml`, that is sent in place of the other two. */
export interface Draft {
  args: string
  soapHeaders: string
  xml?: string
}

/** What the user has typed in place of the configured options. It travels in `CONNECTION_HEADER`. */
export interface Connection {
  endpoint?: string
  auth?: { type: 'none' | 'basic' | 'digest' | 'ntlm' | 'bearer'; username: string; password: string }
  usernameToken?: { username: string; password: string; digest: boolean; timestamp: boolean }
  headers?: Record<string, string>
}

/** Its name makes logs and recordings hide it. */
export const CONNECTION_HEADER = 'x-castile-credentials'

/** The most bytes of a draft that are checked while it is typed. */
export const MOST_CHECKED_BYTES = 512 * 1024

/** Why a draft cannot be sent. */
export interface Problem {
  part: keyof Draft | 'endpoint' | 'connection' | 'contract'
  message: string
  /** Of the value in JSON, such as `order.lines[2].quantity`. */
  path?: string
  line?: number
}

/** The keys and indexes that lead to a value. */
export type ValuePath = (string | number)[]

/** What a draft has been found to hold. */
export interface Checked {
  problem?: Problem
  /** The values of the arguments that take bytes. */
  binaries: ValuePath[]
}

/** A request that the page sends or copies itself. */
export interface Written {
  headers: Record<string, string>
  body: string
}

/** One HTTP message, with the XML taken out of any MIME. */
export interface MessageView {
  startLine: string
  headers: [name: string, value: string][]
  text: string
  bytes: number
  attachments: { id: string; base64: string }[]
}

/** What came of a request that was sent. */
export interface Outcome {
  kind: 'result' | 'fault' | 'error'
  message?: string
  /** JSON data, in which the strings at `binaries` are base64. */
  value?: unknown
  binaries: ValuePath[]
  status?: number
  /** Of the call itself, without the page's own requests. */
  milliseconds?: number
  soapHeaders?: { value: unknown; binaries: ValuePath[] }
  warnings: { code: string; message: string; path?: string }[]
  request?: MessageView
  reply?: MessageView
}

/** One call, as `GET /__castile/calls` lists it. Secrets are hidden. */
export interface JournalEntry {
  /** Rises with each call, also after the journal is cleared. */
  id: number
  time: string
  service: string
  port?: string
  /** Empty for a request that was refused before it was routed. */
  operation: string
  args: Json
  soapHeaders: Json
  /** The start of the request's body. */
  request: string
  /** `args` or `soapHeaders` are too large to be kept whole. */
  truncated?: boolean
  answeredBy?: 'handler' | 'answer' | 'rule' | 'replay' | 'proxy' | 'example'
  /** The index in `$rules` of the rule that was followed. */
  rule?: number
  /** Absent while the call runs, and after a reset. */
  status?: number
  milliseconds?: number
  reset?: boolean
  /** The message of the fault that the mock wrote. */
  fault?: string
  /** Why the request reached no answer. */
  refused?: string
}

/** The answer of a step that first has to turn a draft into a request. */
export type OrProblem<Answer> = { problem: Problem } | Answer
