// Writes castile.config.schema.json from the definition in src/config/schema.ts. Run it after a build.
import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { schemaForEditors } from '../dist/config/schema.js'

writeFileSync('castile.config.schema.json', JSON.stringify(schemaForEditors()))
execFileSync('npx', ['biome', 'format', '--write', 'castile.config.schema.json'])
