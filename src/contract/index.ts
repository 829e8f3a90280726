// WSDL: documents and their imports, bindings, policies and routes.
export { type ChosenPort, ContractModel, PORT_OPTIONS, type PortChoice, readContract } from './contract.js'
export { type ContractDocument, type Fetched, isDefinitions, type Loader, schemasIn, wsdlHint } from './documents.js'
export { javaClassName, javaNameClashes } from './java-names.js'
export {
  BINDING_NAMESPACES,
  type Binding,
  type BoundMessage,
  type DeclaredFault,
  documentationOfField,
  elementDocumentation,
  type Operation,
  operationDocumentation,
  type Part,
  type Port,
  type SoapVersion,
  serviceDocumentation,
  wsdlDocumentation,
} from './model.js'
export { soapChild } from './parse/binding.js'
export { extensionsOf, headerNamesOf } from './parse/message.js'
export {
  ADDRESSING_NAMESPACES,
  isSecurityAssertion,
  MTOM_POLICY_NS,
  WSAM_NS,
  WSAP_NS,
} from './policy/assertions.js'
export { type AddressingVersion, type Assertion, type Demand, inForce, type Need } from './policy/demand.js'
export { POLICY_NS, PolicyReader, type WirePolicy, wirePolicies } from './policy/reader.js'
export { portableDocuments } from './portable.js'
export { rewriteDocument } from './rewrite.js'
export { PathTemplate } from './routes/path-template.js'
export {
  basePathOf,
  type DeclaredRoute,
  formatOrigins,
  type Origin,
  parseRoute,
  type RouteText,
  routeOf,
  routeText,
  VERBS,
} from './routes/route.js'
export { servingEdits } from './served.js'
export { USUAL_PREFIXES } from './well-known.js'
