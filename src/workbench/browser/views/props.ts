import type { ContractView, OperationView } from '../../protocol.js'
import type { Target } from '../api.js'

export interface PageProps {
  contract: ContractView
  target: Target & { id: string }
}

export interface OperationProps extends PageProps {
  operation: OperationView
}
