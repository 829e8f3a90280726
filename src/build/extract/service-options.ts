import { type AnyKind, choice, FLAG, type ServiceOptions, TEXT } from '../../base/index.js'
import { CLASS_OPTIONS, NAMESPACE } from '../../options/index.js'
import { ADDRESSING_OPTION } from '../../soap/index.js'
import type ts from '../source/compiler.js'
import { isXmlName } from '../xml-text.js'
import type { Marker } from './find-markers.js'
import { readMarkerOptions } from './marker-options.js'

export const XML_NAME = TEXT.where(isXmlName, 'is not an XML name')

export const NAMESPACE_OR_NONE = TEXT.where((text) => /^[^<>"\p{Cc}]*$/u.test(text), 'is not a URI')

export const ACTION = TEXT.where((text) => /^[^"\p{Cc}]*$/u.test(text), 'cannot stand in an HTTP header')

export const ELEMENT_FORM = choice('qualified', 'unqualified')

export const URL_CALL_OPTIONS = {
  returnFormat: choice('json', 'plain'),
  queryFormat: choice('row', 'column', 'struct'),
}

export const SERVICE_OPTIONS = {
  name: XML_NAME,
  path: TEXT.where((path) => /^\/[^\s?#]*$/.test(path), 'must start with / and hold no space, ? or #'),
  basePath: TEXT.where((path) => path.startsWith('/'), 'must start with /'),
  namespace: NAMESPACE,
  style: choice('document', 'rpc', 'rpc-encoded'),
  soapVersion: CLASS_OPTIONS.soapVersion,
  serviceName: XML_NAME,
  portName: XML_NAME,
  soap12PortName: XML_NAME,
  soap12First: FLAG,
  portTypeName: XML_NAME,
  bindingName: XML_NAME,
  displayName: TEXT,
  wsdlFile: TEXT.where(Boolean, 'names no file'),
  compat: choice('asmx', 'wcf', 'jaxws', 'axis2', 'axis'),
  action: ACTION.where(
    (pattern) => !/[{}]/.test(pattern.replace(/\{(operation|namespace|portType)\}/g, '')),
    'can hold only {operation}, {namespace} and {portType} in braces',
  ),
  result: TEXT.where((pattern) => isXmlName(pattern.replaceAll('{operation}', 'x')), 'is not an XML name'),
  messageNamespace: NAMESPACE_OR_NONE,
  typeNamespace: NAMESPACE_OR_NONE,
  elementForm: ELEMENT_FORM,
  arrays: choice('wrapped', 'repeated'),
  parameterNames: choice('written', 'positional'),
  distinctNames: FLAG,
  ...URL_CALL_OPTIONS,
  addressing: ADDRESSING_OPTION,
  mtom: FLAG,
} satisfies Record<keyof ServiceOptions, AnyKind>

export const readServiceOptions = (checker: ts.TypeChecker, marker: Marker | undefined): ServiceOptions =>
  marker
    ? readMarkerOptions(checker, marker, {
        name: '@service',
        example: "{ path: '/orders' }",
        table: SERVICE_OPTIONS,
      })
    : {}
