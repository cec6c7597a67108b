/**
 * Makes `instanceof` true for an object of this class from any copy of its package, as a program often has several versions
 * installed. Call it from the class's static block. Never fails.
 */
export function recogniseInEveryCopy(type: { readonly prototype: object }, name: string): void {
  const mark = Symbol.for(`sshwire.${name}`);
  Object.defineProperty(type.prototype, mark, { value: true });
  Object.defineProperty(type, Symbol.hasInstance, {
    value(this: object, value: unknown): boolean {
      // A subclass inherits this test, but must not claim all that its parent does.
      if (this !== type) return Function.prototype[Symbol.hasInstance].call(this, value);
      return typeof value === 'object' && value !== null && mark in value;
    },
  });
}
