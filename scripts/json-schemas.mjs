// Judges values by the JSON Schemas of an OpenAPI document, with Ajv.
import Ajv from 'ajv/dist/2020.js'
import addFormats from 'ajv-formats'

/** The schemas leave objects open, so that a contract can grow. Closed, they also show a property that they lack. */
function closed(schema) {
  if (schema.type === 'object' && schema.properties)
    return { ...schema, properties: { $type: {}, ...schema.properties }, additionalProperties: false }
  return schema
}

/** Gives a function that says what is wrong with a value, or `undefined` if it fits one of the document's schemas. */
export function judgeFor({ components }) {
  const ajv = addFormats(new Ajv({ strict: false, logger: false, inlineRefs: false, code: { optimize: false } }))
  const local = (schema) => JSON.parse(JSON.stringify(schema).replaceAll('"#/components/schemas/', '"component:'))
  for (const [name, schema] of Object.entries(components.schemas))
    ajv.addSchema(closed(local(schema)), `component:${name}`, undefined, false)
  return (schema, value) => {
    const validate = ajv.compile(local(schema))
    return validate(value) ? undefined : ajv.errorsText(validate.errors).slice(0, 500)
  }
}
