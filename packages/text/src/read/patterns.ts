// Patterns that several stages share.

export const MARKER: RegExp = /(-----|---- )(BEGIN|END) ([A-Z0-9 .#]{1,64}?)(?:-----| ----)/;

/** The name of a real key type before another, as when a line is pasted after its own first word. */
export const DOUBLED_TYPE: RegExp =
  /^[ \t]*(?:(?:ssh-(?:rsa|dss|ed\d|mldsa)|ecdsa-sha2|sk-(?:ssh|ecdsa))[\w@.-]*[ \t]+){1,4}(?=(?:ssh|ecdsa|sk)-[\w@.-]{1,64}\s+AAAA)/gm;
