import { SshwireError } from '@sshwire/wire';
import { printable } from '@sshwire/wire/support';

type Child = Node | string | false | undefined;

/** A new element. Strings become text and never markup, with control and direction characters spelled out. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<Omit<HTMLElementTagNameMap[Tag], 'innerHTML' | 'outerHTML'>> = {},
  ...children: readonly Child[]
): HTMLElementTagNameMap[Tag] {
  const created = document.createElement(tag);
  Object.assign(created, properties);
  for (const child of children) {
    if (child) created.append(typeof child === 'string' ? printable(child) : child);
  }
  return created;
}

export function byId<T extends HTMLElement>(id: string, type: new () => T): T {
  const found = document.getElementById(id);
  if (found instanceof type) return found;
  throw new Error(`the page has no ${id}`);
}

export function errorLine(error: unknown): HTMLElement {
  const message = error instanceof SshwireError ? error.message : String(error);
  return element('p', { className: 'error', role: 'alert' }, message.charAt(0).toUpperCase() + message.slice(1));
}

export function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** Text whose dates do not break at their hyphens. */
export function withWholeDates(text: string): Child[] {
  return text
    .split(/(\d{4}-\d\d-\d\dT[\d:]{8}Z)/)
    .map((part, index) => (index % 2 === 1 ? element('time', {}, part) : part));
}
