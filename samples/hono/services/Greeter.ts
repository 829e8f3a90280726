export class Greeter {
  /** @remote */
  greet(name: string): string {
    return `Hello, ${name}`
  }
}
