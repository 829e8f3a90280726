// Writes castile.config.schema.json and docs/options.md. Run it after a build.
import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { configSchema, reference } from './option-docs.mjs'

writeFileSync('docs/options.md', reference())
writeFileSync('castile.config.schema.json', JSON.stringify(configSchema()))
execFileSync('npx', ['biome', 'format', '--write', 'castile.config.schema.json'])
