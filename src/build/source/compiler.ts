import { createRequire } from 'node:module'

// biome-ignore lint/correctness/noUnusedVariables: tsx turns the import below into a call of this function
const require = createRequire(import.meta.url)

// Required, not imported: Node would first scan the compiler for export names, which takes longer than running it.
import ts = require('typescript')

export default ts
