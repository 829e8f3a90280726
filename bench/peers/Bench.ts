interface Row {
  id: number
  name: string
  email: string
  balance: number
  active: boolean
  note: string
}

/** @service { wsdlFile: 'bench.wsdl' } */
export class Bench {
  /** @remote */
  add(a: number, b: number): number {
    return a + b
  }

  /** @remote */
  echoRows(row: Row[]): Row[] {
    return row
  }
}
