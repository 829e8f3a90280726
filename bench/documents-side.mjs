// The loop of documents.mjs, in a process of its own.
import { loadSchema } from 'castile/xml'
import { answer, cpuOf, peakMemory } from './measure.mjs'

answer({
  async stream(contract, file, batch) {
    const schema = await loadSchema(contract)
    let count = 0
    const milliseconds = await cpuOf(async () => {
      for await (const { id } of schema.stream(file, 'rows.row')) if (id === count % batch) count++
    })
    return { count, milliseconds }
  },
  peakMemory,
})
