import type { ServiceOptions } from '../../base/index.js'
import type ts from '../source/compiler.js'
import { isXmlName } from '../xml-text.js'
import type { Marker } from './find-markers.js'
import { type Rule, readMarkerOptions } from './marker-options.js'

export const text =
  (rule: (value: string) => string | undefined): Rule =>
  (value) =>
    typeof value === 'string' ? rule(value) : 'is not a string'
const xmlName: Rule = text((value) => (isXmlName(value) ? undefined : 'is not an XML name'))
const oneOf =
  (choices: readonly (string | boolean)[]): Rule =>
  (value) =>
    choices.some((choice) => choice === value)
      ? undefined
      : `is not one of ${choices.map((choice) => (typeof choice === 'string' ? `'${choice}'` : choice)).join(', ')}`

export const SERVICE_OPTION_RULES: Record<keyof ServiceOptions, Rule> = {
  name: xmlName,
  path: text((value) => (/^\/[^\s?#]*$/.test(value) ? undefined : 'must start with / and hold no space, ? or #')),
  basePath: text((value) => (value.startsWith('/') ? undefined : 'must start with /')),
  namespace: text((value) => (/^[^\s<>"\p{Cc}]+$/u.test(value) ? undefined : 'is not a URI')),
  style: oneOf(['document', 'rpc', 'rpc-encoded']),
  soapVersion: oneOf(['1.1', '1.2', 'both']),
  portName: xmlName,
  portTypeName: xmlName,
  bindingName: xmlName,
  displayName: text(() => undefined),
  wsdlFile: text((value) => (value ? undefined : 'names no file')),
  compat: oneOf(['axis']),
  addressing: oneOf([true, false, '1.0', '2004']),
  mtom: oneOf([true, false]),
}

export const readServiceOptions = (checker: ts.TypeChecker, marker: Marker | undefined): ServiceOptions =>
  marker
    ? readMarkerOptions(checker, marker, {
        name: '@service',
        example: "{ path: '/orders' }",
        rules: SERVICE_OPTION_RULES,
      })
    : {}
