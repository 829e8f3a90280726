import { join } from 'node:path'
import { inspect, isDeepStrictEqual } from 'node:util'
import { publish } from 'castile/server'
import { folderWith, listening, memoryLogger, ROOT } from '../../support/resources.js'
import { CASES, FAULT, TRACE } from '../scenario/cases.js'

/*
 * A driver holds no cases. Its arguments are the WSDL's URL, the SOAP version, and steps such as `Int:2`. For that
 * step it calls `echoInt(giveInt('2'))`, so the case passes through the peer's own typed value, and the server compares
 * what comes back. Before the steps it makes the calls of LITERALS, which a peer that misreads and miswrites alike
 * would fail. It prints `name=outcome` for each of those, and `step=error` for a step that throws.
 */
const TEXT = 'Zoë <Ж> 漢'
const LITERALS = {
  sum: { topic: 'numbers', wanted: '15' },
  text: { topic: 'text', wanted: TEXT },
  header: { topic: 'headers', wanted: `re: ${TRACE}` },
  fault: { topic: 'faults', wanted: `${FAULT.sku} ${FAULT.left}` },
}

const STEPS = Object.entries(CASES)
  .flatMap(([topic, operations]) =>
    Object.entries(operations).flatMap(([echo, values]) =>
      values.map((value) => ({ topic, type: echo.replace('echo', ''), value })),
    ),
  )
  .map((step, index) => ({ ...step, name: `${step.type}:${index}` }))

function sourceOf(style, soapVersion) {
  const options = { name: 'Echo', namespace: 'http://example.com/echo', style, soapVersion }
  const givers = [...new Set(STEPS.map(({ type }) => type))].map(
    (type) => `
      /** @remote */
      give${type}(index: string): ReturnType<Echo['echo${type}']> { return STEPS[Number(index)] }`,
  )
  return `
    import { Echo } from ${JSON.stringify(join(ROOT, 'test/interop/scenario/Echo.js'))}
    import { CASES } from ${JSON.stringify(join(ROOT, 'test/interop/scenario/cases.js'))}
    const STEPS: any[] = Object.values(CASES).flatMap((operations) => Object.values(operations).flat())
    /** @service ${JSON.stringify(options)} */
    export class Relay extends Echo {
      /** @remote */
      add(a: number, b: number): number { return a + b }
      ${givers.join('')}
    }`
}

async function startRelay(style, soapVersion) {
  const arrived = new Map()
  let step = 'text'
  const watch = ({ operation, args, soapHeaders, context }, next) => {
    if (operation.startsWith('give')) step = STEPS[args.index].name
    if (operation.startsWith('echo')) arrived.set(step, args.value)
    if (soapHeaders.Trace === TRACE)
      context.responseSoapHeaders.$any = [`<Trace xmlns="http://example.com/echo">re: ${TRACE}</Trace>`]
    return next()
  }
  const app = await publish(folderWith({ 'Relay.mts': sourceOf(style, soapVersion) }), {
    interceptors: [watch],
    profile: 'development',
    logger: memoryLogger(),
  })
  return { wsdl: `${await listening(app)}/Echo?wsdl`, arrived }
}

const show = (value) => inspect(value, { breakLength: Infinity, compact: true, depth: 5 })

/** Lets a stack call our server through the whole scenario; gives what went wrong, by topic. */
export async function relayThrough(stack, style, soap) {
  const { wsdl, arrived } = await startRelay(style, soap)
  const printed = await stack({ wsdl, style, soap, args: [wsdl, soap, ...STEPS.map(({ name }) => name)] })
  const outcomes = new Map([...printed.matchAll(/^([\w:]+)=(.*)$/gm)].map(([, name, outcome]) => [name, outcome]))
  const problems = {}
  const compare = (topic, name, got, wanted) => {
    problems[topic] ??= []
    if (!isDeepStrictEqual(got, wanted)) problems[topic].push(`${name}: ${show(got)} for ${show(wanted)}`)
  }
  for (const [name, { topic, wanted }] of Object.entries(LITERALS)) compare(topic, name, outcomes.get(name), wanted)
  compare('text', 'text at the server', arrived.get('text'), TEXT)
  for (const { topic, name, value } of STEPS) compare(topic, name, outcomes.get(name) ?? arrived.get(name), value)
  return problems
}
