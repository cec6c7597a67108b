// `wrangler types` writes the whole of this for a real project.
declare module 'cloudflare:sockets' {
  export function connect(address: { hostname: string; port: number }): {
    readable: ReadableStream<Uint8Array>;
    writable: WritableStream<Uint8Array>;
  };
}
