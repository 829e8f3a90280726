import ts from '../source/compiler.js'
import { alternativesOf } from '../source/symbols.js'
import { builtIn, type TypeRule } from './mapping.js'

const PRIMITIVES = [ts.TypeFlags.String, ts.TypeFlags.Number, ts.TypeFlags.BooleanLiteral]

/** A union of all that JSON can hold, as Prisma, zod and type-fest each declare one. */
export const mapJson: TypeRule = (type, _site, { checker }) =>
  isJson(type, checker, new Set()) ? { ...builtIn('anyType'), isJson: true } : undefined

function isJson(type: ts.Type, checker: ts.TypeChecker, assumed: Set<ts.Type>): boolean {
  if (assumed.has(type)) return true
  assumed.add(type)
  const alternatives = alternativesOf(type)
  if (!PRIMITIVES.every((flag) => alternatives.some(({ flags }) => flags & flag))) return false
  const containers = alternatives.filter(({ flags }) => !PRIMITIVES.some((flag) => flags & flag))
  const arrays = containers.filter((one) => checker.isArrayLikeType(one))
  const holdsJson = (container: ts.Type): boolean => {
    const content = arrays.includes(container) ? container.getNumberIndexType() : container.getStringIndexType()
    return content !== undefined && isJson(checker.getNonNullableType(content), checker, assumed)
  }
  return arrays.length > 0 && arrays.length < containers.length && containers.every(holdsJson)
}
