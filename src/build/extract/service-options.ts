import { type AnyKind, choice, FLAG, type ServiceOptions, TEXT } from '../../base/index.js'
import { CLASS_OPTIONS, NAMESPACE } from '../../options/index.js'
import { ADDRESSING_OPTION } from '../../soap/index.js'
import type ts from '../source/compiler.js'
import { isXmlName } from '../xml-text.js'
import type { Marker } from './find-markers.js'
import { readMarkerOptions } from './marker-options.js'

const XML_NAME = TEXT.where(isXmlName, 'is not an XML name')

export const SERVICE_OPTIONS = {
  name: XML_NAME,
  path: TEXT.where((path) => /^\/[^\s?#]*$/.test(path), 'must start with / and hold no space, ? or #'),
  basePath: TEXT.where((path) => path.startsWith('/'), 'must start with /'),
  namespace: NAMESPACE,
  style: choice('document', 'rpc', 'rpc-encoded'),
  soapVersion: CLASS_OPTIONS.soapVersion,
  portName: XML_NAME,
  portTypeName: XML_NAME,
  bindingName: XML_NAME,
  displayName: TEXT,
  wsdlFile: TEXT.where(Boolean, 'names no file'),
  compat: choice('axis'),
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
