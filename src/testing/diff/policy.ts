import { type Demand, inForce, type Need, type Operation, type PolicyReader } from '../../contract/index.js'
import type { Change } from './change.js'

/** These leave no trace in the message, so a caller that goes on meeting them does no harm. */
const OUTSIDE_THE_MESSAGE: (Need | undefined)[] = [
  'nothing',
  'https',
  'clientCertificate',
  'basic',
  'digest',
  'ntlm',
  'negotiate',
]

const stanceOn = (demand?: Demand): string => (!demand ? 'does not name' : demand.isOptional ? 'allows' : 'requires')

function firmest(demands: Demand[], text: string): Demand | undefined {
  const alike = demands.filter((demand) => demand.text === text)
  return alike.find(({ isOptional }) => !isOptional) ?? alike[0]
}

function compareDemands(olds: Demand[], nexts: Demand[], pathOf: (text: string) => string): Change[] {
  return [...olds, ...nexts].flatMap(({ text, need }) => {
    const [was, is] = [olds, nexts].map((demands) => firmest(demands, text))
    if (stanceOn(was) === stanceOn(is)) return []
    const breaking = is ? !is.isOptional && need !== 'nothing' : !OUTSIDE_THE_MESSAGE.includes(need)
    const message = is ? `The policy now ${stanceOn(is)} ${text}` : `The policy no longer ${stanceOn(was)} ${text}`
    return { breaking, path: pathOf(text), message }
  })
}

/** Compares all that holds for one operation, so a demand that moves between it and its port is no change. */
export function comparePolicies(port: string, readers: PolicyReader[], operations: Operation[]): Change[] {
  const { name } = operations[0]
  const ofPorts = readers.map((reader) => reader.ofPort())
  const [olds, nexts] = readers.map((reader, side) =>
    inForce([...ofPorts[side], ...reader.ofOperation(operations[side])]),
  )
  const [oldReply, nextReply] = readers.map((reader, side) => {
    const ofReply = reader.ofReply(operations[side])
    return inForce(ofReply, [...ofPorts[side], ...ofReply])
  })
  const portWide = ofPorts.flat().map(({ text }) => text)
  return [
    ...compareDemands(olds, nexts, (text) => (portWide.includes(text) ? port : name)),
    ...compareDemands(oldReply, nextReply, () => `${name}.output`),
  ]
}
