import { isIP } from 'node:net';
import type { RedisOptions } from 'ioredis';
import { InputError } from '../../../model/input-error.ts';

const DEFAULT_PORT = 6379;

/** Where Redis is. */
export interface Address {
  /** The URL without its user and password: the only form that is ever printed. */
  readonly shown: string;
  readonly options: Pick<RedisOptions, 'host' | 'port' | 'username' | 'password' | 'tls'> & { readonly db: number };
}

/** The text is never repeated, since a mistyped URL can have its password anywhere. */
function refused(cause: string): InputError {
  return new InputError(
    `the queue's URL ${cause}. Write redis://[USER:PASSWORD@]HOST[:PORT][/DATABASE], or rediss:// for TLS, and percent-encode any of / ? # % in the password`,
  );
}

function decoded(text: string): string | undefined {
  try {
    return decodeURIComponent(text) || undefined;
  } catch {
    throw refused('has a % that starts no escape');
  }
}

export function parseAddress(text: string): Address {
  if (!URL.canParse(text)) throw refused('cannot be read');
  const { protocol, hostname, port, pathname, search, hash, username, password } = new URL(text);
  if (!['redis:', 'rediss:'].includes(protocol) || hostname === '') throw refused('does not name a Redis host');
  if (!/^(\/\d{0,5})?$/.test(pathname + search + hash)) throw refused('has more than a database number after the host');
  const host = hostname.replace(/^\[|\]$/g, '');
  const options = {
    host,
    port: Number(port || DEFAULT_PORT),
    db: Number(pathname.slice(1)),
    username: decoded(username),
    password: decoded(password),
    ...(protocol === 'rediss:' && { tls: isIP(host) ? {} : { servername: host } }),
  };
  return { shown: `${protocol}//${hostname}:${options.port}${options.db ? `/${options.db}` : ''}`, options };
}

/** An error's text. Redis repeats a command that it does not know, so that may hold the password. */
export function causeOf(error: unknown, { options: { password } }: Address): string {
  const { message, code } = error as NodeJS.ErrnoException;
  const text = message || code || String(error);
  return password ? text.replaceAll(password, '***') : text;
}
