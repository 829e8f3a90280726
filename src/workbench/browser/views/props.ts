import type { ContractView, OperationView } from '../../protocol.js'
import type { Target } from '../api.js'

/** The contract, and the operation that is open in it. */
export interface PageProps {
  contract: ContractView
  target: Target & { id: string }
}

/** The same, once the operation has been loaded. */
export interface OperationProps extends PageProps {
  operation: OperationView
}
