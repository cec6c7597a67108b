/** A host that the connection goes through. */
export interface Jump {
  readonly host: string;
  readonly user: string | undefined;
  readonly port: number | undefined;
}

/** A socket's path, or a port with the address that was given for it. */
export type ForwardEnd = { readonly path: string } | { readonly host: string | undefined; readonly port: number };

export interface Forward {
  readonly listen: ForwardEnd;
  /** Nothing for a SOCKS proxy. */
  readonly connect: ForwardEnd | undefined;
}

/** Each keyword of ssh_config(5) under its own name, with ssh's default where no line sets it. Times are in seconds. */
export interface Settings {
  readonly user: string;
  readonly hostName: string;
  readonly port: number;
  readonly addressFamily: 'any' | 'inet' | 'inet6';
  readonly batchMode: boolean;
  readonly canonicalizeFallbackLocal: boolean;
  readonly canonicalizeHostname: boolean | 'always';
  readonly checkHostIP: boolean;
  readonly compression: boolean;
  readonly controlMaster: boolean | 'ask' | 'auto' | 'autoask';
  readonly enableSSHKeysign: boolean;
  readonly clearAllForwardings: boolean;
  readonly exitOnForwardFailure: boolean;
  readonly fingerprintHash: 'MD5' | 'SHA1' | 'SHA256' | 'SHA384' | 'SHA512';
  readonly forwardX11: boolean;
  readonly forwardX11Trusted: boolean;
  readonly gatewayPorts: boolean;
  readonly gssapiAuthentication: boolean;
  readonly gssapiDelegateCredentials: boolean;
  readonly hashKnownHosts: boolean;
  readonly hostbasedAuthentication: boolean;
  readonly identitiesOnly: boolean;
  readonly kbdInteractiveAuthentication: boolean;
  readonly noHostAuthenticationForLocalhost: boolean;
  readonly passwordAuthentication: boolean;
  readonly permitLocalCommand: boolean;
  readonly proxyUseFdpass: boolean;
  readonly pubkeyAuthentication: boolean | 'unbound' | 'host-bound';
  readonly requestTTY: boolean | 'force' | 'auto';
  readonly sessionType: 'default' | 'none' | 'subsystem';
  readonly stdinNull: boolean;
  readonly forkAfterAuthentication: boolean;
  readonly streamLocalBindUnlink: boolean;
  readonly strictHostKeyChecking: boolean | 'ask' | 'accept-new';
  readonly tcpKeepAlive: boolean;
  readonly tunnel: false | 'point-to-point' | 'ethernet';
  readonly verifyHostKeyDNS: boolean | 'ask';
  readonly visualHostKey: boolean;
  readonly updateHostKeys: boolean | 'ask';
  readonly enableEscapeCommandline: boolean;
  readonly warnWeakCrypto: boolean;
  readonly canonicalizeMaxDots: number;
  readonly connectionAttempts: number;
  readonly forwardX11Timeout: number;
  readonly numberOfPasswordPrompts: number;
  readonly serverAliveCountMax: number;
  readonly serverAliveInterval: number;
  readonly requiredRSASize: number;
  /** The interval in milliseconds; 0 is off. */
  readonly obscureKeystrokeTiming: number;
  readonly bindAddress: string | undefined;
  readonly bindInterface: string | undefined;
  readonly ciphers: readonly string[];
  readonly controlPath: string | undefined;
  readonly hostKeyAlgorithms: readonly string[];
  readonly hostKeyAlias: string | undefined;
  readonly hostbasedAcceptedAlgorithms: readonly string[];
  /** As given; `agentSocket` is what it comes to. */
  readonly identityAgent: string | undefined;
  readonly ignoreUnknown: string | undefined;
  readonly kbdInteractiveDevices: string | undefined;
  readonly kexAlgorithms: readonly string[];
  readonly caSignatureAlgorithms: readonly string[];
  readonly localCommand: string | undefined;
  readonly remoteCommand: string | undefined;
  readonly logLevel: string;
  readonly macs: readonly string[];
  readonly pkcs11Provider: string | undefined;
  readonly securityKeyProvider: string | undefined;
  readonly preferredAuthentications: readonly string[] | undefined;
  readonly pubkeyAcceptedAlgorithms: readonly string[];
  readonly xAuthLocation: string;
  /** Not expanded, as its tokens depend on the connection. */
  readonly knownHostsCommand: string | undefined;
  readonly tag: string | undefined;
  readonly versionAddendum: string | undefined;
  readonly dynamicForward: readonly Forward[];
  readonly localForward: readonly Forward[];
  readonly remoteForward: readonly Forward[];
  readonly identityFile: readonly string[];
  readonly canonicalDomains: readonly string[];
  readonly certificateFile: readonly string[];
  readonly globalKnownHostsFile: readonly string[];
  readonly userKnownHostsFile: readonly string[];
  readonly revokedHostKeys: readonly string[];
  readonly sendEnv: readonly string[];
  readonly setEnv: Readonly<Record<string, string>>;
  readonly logVerbose: readonly string[];
  readonly channelTimeout: readonly string[];
  readonly permitRemoteOpen: readonly string[];
  readonly addKeysToAgent: { readonly mode: boolean | 'ask' | 'confirm'; readonly lifetime: number };
  /** `socket` is a path, or a variable such as `$WORK_AGENT`. */
  readonly forwardAgent: { readonly isOn: boolean; readonly socket: string | undefined };
  readonly connectTimeout: number | undefined;
  readonly tunnelDevice: string;
  readonly canonicalizePermittedCNAMEs: readonly string[];
  readonly controlPersist: boolean | number;
  readonly escapeChar: string;
  readonly ipQoS: readonly string[];
  /** 0 is no limit. */
  readonly rekeyLimit: { readonly bytes: number; readonly seconds: number | undefined };
  readonly streamLocalBindMask: number;
  readonly syslogFacility: string;
  readonly proxyCommand: string | undefined;
  readonly proxyJump: readonly Jump[];
}

/** A line of a file. `file` is absent for a config that was given no name. */
export interface Origin {
  readonly file: string | undefined;
  readonly line: number;
}

/** What ssh would use for a destination, with paths and tokens expanded. */
export interface HostSettings extends Settings {
  /** The name as it was typed. */
  readonly host: string;
  /** The agent to use, by IdentityAgent or else SSH_AUTH_SOCK. */
  readonly agentSocket: string | undefined;
  /** Whether a `Match sessiontype` was tested, so that another kind of session may get other settings. */
  readonly asksSessionType: boolean;
  /** Present if HostKeyAlgorithms gives an order, so that ssh does not move the types in known_hosts forward. */
  readonly fixesHostKeyOrder?: true;
  /** Keywords that only some builds of ssh have, such as `usekeychain`, in lower case. */
  readonly vendor: Readonly<Record<string, string>>;
  /** The lines that each value came from; none for a default, or for what the destination gave. */
  readonly origins: Readonly<Partial<Record<keyof Settings, readonly Origin[]>>>;
  /** Faults on which ssh stops only once it connects, such as a bad token in IdentityFile. That value is left as written. */
  readonly problems: readonly (Origin & { readonly message: string })[];
  /** The values that `ssh -G` prints as they were written. */
  readonly unexpanded: Readonly<Partial<Record<keyof Settings, readonly string[]>>>;
}
