// What a client sends (draft-ietf-secsh-filexfer-02 §6, and OpenSSH's PROTOCOL), after the type and the id.
import { binary, byte, type Codec, sshText, struct, uint32 } from '@sshwire/wire';
import { type Attributes, attributesCodec, quantity } from './attributes.js';
import * as replies from './replies.js';

export interface Request<Fields, Result = replies.Status> {
  /** The message's number, or the name of an extension. */
  readonly type: number | string;
  readonly fields: Codec<Fields>;
  readonly reply: replies.Reply<Result>;
  /** For errors, as in "cannot open". */
  readonly verb: string;
  /** Version 3 has one status for most failures, so an error can only name the likely cause. */
  readonly likelyCause?: string;
  /** The result that the status EOF stands for. Without one, it is a failure. */
  readonly atEnd?: Result;
}

export const INIT = 1;
export const EXTENDED = 200;

export const heading: Codec<{ readonly length: number; readonly type: number; readonly id: number }> = struct({
  length: uint32,
  type: byte,
  id: uint32,
});

type Path = { readonly path: string };
type Paths = { readonly from: string; readonly to: string };
type Handle = { readonly handle: Uint8Array };
type Range = Handle & { readonly position: number; readonly length: number };
type Change = { readonly attributes: Attributes };
type Names = readonly replies.Name[];

const path = struct({ path: sshText });
const paths = struct({ from: sshText, to: sshText });
const pathAndChange = struct({ path: sshText, attributes: attributesCodec });
const handle = struct({ handle: binary });
const range = struct({ handle: binary, position: quantity, length: uint32 });
const { status } = replies;

export const open: Request<Path & Change & { readonly flags: number }, Uint8Array> = {
  type: 3,
  fields: struct({ path: sshText, flags: uint32, attributes: attributesCodec }),
  reply: replies.handle,
  verb: 'open',
  likelyCause: 'it may be a folder or exist already, or the disk may be full',
};
export const close: Request<Handle> = { type: 4, fields: handle, reply: status, verb: 'close' };
export type Read = Request<Range, Uint8Array | null>;
export const read = (keep: (data: Uint8Array) => Uint8Array): Read => ({
  type: 5,
  fields: range,
  reply: replies.data(keep),
  verb: 'read',
  likelyCause: 'it may be a folder',
  atEnd: null,
});
/** The data follows the fields, so that it needs no copy. */
export const write: Request<Range> = {
  type: 6,
  fields: range,
  reply: status,
  verb: 'write',
  likelyCause: 'the disk may be full',
};
export const lstat: Request<Path, Attributes> = { type: 7, fields: path, reply: replies.attributes, verb: 'look up' };
export const stat: Request<Path, Attributes> = { ...lstat, type: 17 };
export const fstat: Request<Handle, Attributes> = { ...lstat, type: 8, fields: handle };
export const setstat: Request<Path & Change> = { type: 9, fields: pathAndChange, reply: status, verb: 'change' };
export const fsetstat: Request<Handle & Change> = {
  ...setstat,
  type: 10,
  fields: struct({ handle: binary, attributes: attributesCodec }),
};
export const opendir: Request<Path, Uint8Array> = { type: 11, fields: path, reply: replies.handle, verb: 'list' };
export const readdir: Request<Handle, Names> = {
  type: 12,
  fields: handle,
  reply: replies.names,
  verb: 'list',
  atEnd: [],
};
export const remove: Request<Path> = {
  type: 13,
  fields: path,
  reply: status,
  verb: 'remove',
  likelyCause: 'it may be a folder',
};
export const mkdir: Request<Path & Change> = {
  type: 14,
  fields: pathAndChange,
  reply: status,
  verb: 'create',
  likelyCause: 'it may exist already',
};
export const rmdir: Request<Path> = { ...remove, type: 15, likelyCause: 'it may not be empty' };
export const realpath: Request<Path, Names> = { type: 16, fields: path, reply: replies.names, verb: 'resolve' };
export const rename: Request<Paths> = {
  type: 18,
  fields: paths,
  reply: status,
  verb: 'rename',
  likelyCause: 'the new name may exist already',
};
export const readlink: Request<Path, Names> = { ...realpath, type: 19, verb: 'read the link' };
/** The target comes first, as OpenSSH has it. The draft has the reverse. */
export const symlink: Request<Paths> = { ...mkdir, type: 20, fields: paths };

export const hardlink: Request<Paths> = { ...symlink, type: 'hardlink@openssh.com' };
export const posixRename: Request<Paths> = {
  ...rename,
  type: 'posix-rename@openssh.com',
  likelyCause: 'the new name may be a folder, or on another disk',
};
export const fsync: Request<Handle> = { ...write, type: 'fsync@openssh.com', fields: handle, verb: 'flush' };
export const limits: Request<object, Record<'packet' | 'read' | 'write' | 'handles', number>> = {
  type: 'limits@openssh.com',
  fields: struct({}),
  reply: replies.limits,
  verb: 'ask for',
};
