import { type ContractModel, javaNameClashes } from '../../contract/index.js'
import type { XmlElement } from '../../xml/index.js'
import { type Finding, finding } from './finding.js'

const labelOf = (node: XmlElement): string => `the ${node.local} ${node.attribute('name')}`

/** A warning for each name that makes `wsimport` refuse the contract, which is lawful all the same. */
export const javaWarningsOf = (contract: ContractModel): Finding[] =>
  javaNameClashes(contract).map(([first, second]) => ({
    ...finding(
      'java-name',
      `${labelOf(second)} and ${labelOf(first)} become one Java class, so wsimport refuses the contract`,
      second.place,
      'Rename one of them; for a class, set distinctNames: true in its @service.',
    ),
    isWarning: true,
  }))
