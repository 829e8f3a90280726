import { lazy } from '../base/index.js'
import { WSDL_NS } from '../codec/index.js'
import { BINDING_NAMESPACES } from '../contract/index.js'
import { loadModel } from '../load/index.js'
import { BoundPort } from './bound-port.js'

/** One operation, `send`, that says nothing of its messages. */
const NO_CONTRACT = `<definitions xmlns="${WSDL_NS}" xmlns:soap="${BINDING_NAMESPACES['1.1']}"><message name="any"/>
  <portType name="Any"><operation name="send"><input message="any"/></operation></portType>
  <binding name="Any" type="Any"><soap:binding/><operation name="send"/></binding></definitions>`

export const portWithoutContract = lazy(async () => new BoundPort(await loadModel(NO_CONTRACT), {}))
