import { type Int, remote } from 'castile'

export interface User {
  id: string
  name: string
  email: string
}

/** Calculator web service */
export class Calculator {
  /**
   * Add two numbers
   * @param a First number
   * @param b Second number
   * @returns The sum
   */
  @remote
  add(a: number, b: number): number {
    return a + b
  }

  /**
   * Get one user
   * @param userId The user's id
   */
  @remote
  getUser(userId: string): User {
    return { id: userId, name: `User ${userId}`, email: `user${userId}@example.com` }
  }

  /**
   * List users
   * @param limit How many; 10 if left out
   * @minimum 0
   * @maximum 100000
   */
  @remote
  getUsers(limit: Int = 10): User[] {
    return Array.from({ length: limit }, (_, index) => this.getUser(String(index + 1)))
  }

  /** Not remote, so no caller can reach it. */
  multiply(a: number, b: number): number {
    return a * b
  }
}
