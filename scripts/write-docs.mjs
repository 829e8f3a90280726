// Writes castile.config.schema.json, docs/options.md and docs/api.md. Run it after a build.
import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { apiReference } from './api-docs.mjs'
import { configSchema, reference } from './option-docs.mjs'

writeFileSync('docs/options.md', reference())
writeFileSync('docs/api.md', apiReference())
writeFileSync('castile.config.schema.json', JSON.stringify(configSchema()))
execFileSync('npx', ['biome', 'format', '--write', 'castile.config.schema.json'])
