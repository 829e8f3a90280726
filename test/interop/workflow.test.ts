import { spawnSync } from 'node:child_process'
import { expect, test } from 'vitest'

test('actionlint accepts the sample workflow', () => {
  const { error, status, stdout } = spawnSync('actionlint', ['samples/github-workflow.yml'], { encoding: 'utf8' })
  expect({ error, status, stdout }).toEqual({ error: undefined, status: 0, stdout: '' })
})
