import type { Scalar } from '../scalars/scalar.js'
import { type AttributeMember, Member } from './layout.js'
import type { Shape } from './shape.js'

/** A property of an object. JSON does not tell an element from an attribute. */
export type Field = Member | AttributeMember

export const simpleShape = (scalar: Scalar): Shape => ({ kind: 'simple', type: scalar.type, scalar })

export const shapeOfField = (field: Field): Shape => (field instanceof Member ? field.shape : simpleShape(field.scalar))

export const repeats = (field: Field): boolean => field instanceof Member && field.max > 1

export const isRequired = (field: Field): boolean => (field instanceof Member ? field.min > 0 : field.use.required)
