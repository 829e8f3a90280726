// XML Schema: its model, parser, built-in types and facets. It knows nothing of SOAP.
export { ANY_TYPE, BUILTINS, builtinType, type Family, familyOf, normalizeSpace, simpleBuiltin } from './builtins.js'
export { durationSeconds, parseMoment } from './calendar.js'
export { isValidlyDerived } from './derivation.js'
export { canonical, effectiveFacets, type FacetCheck, facetCheckOf, normalizeLiteral } from './facets.js'
export {
  type AttributeUse,
  admits,
  type ComplexType,
  type Content,
  derivesFrom,
  documentationOf,
  type Element,
  type Facets,
  type Group,
  type Literal,
  type Particle,
  type SimpleType,
  sequenceType,
  type Type,
  type Wildcard,
} from './model.js'
export { CASTILE_NS, isXsdNamespace, isXsiNamespace, XSD_NS, XSI_NS } from './namespaces.js'
export {
  compareDecimals,
  formatDecimal,
  formatDouble,
  isDecimalText,
  isIntegerText,
  parseDouble,
  parseShort,
  parseShortBytes,
} from './numbers.js'
export { requiredAttribute, type SchemaSource, throwContractError, wordsOf } from './parse/declaration.js'
export { DEEPEST_DEFINITION, tooDeep } from './parse/extent.js'
export { compilePattern, translatePattern } from './pattern.js'
export { compileMatcher, type Matcher } from './regex/matcher.js'
export { payingForPatterns } from './regex/memory.js'
export { parseExpression, type Term } from './regex/syntax.js'
export { type KnownSchemas, SchemaSet, type UnresolvedReference } from './schema-set.js'
