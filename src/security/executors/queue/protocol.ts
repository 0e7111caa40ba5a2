// What a solve and its workers say to each other. docs/many-machines.md tells the whole exchange.
import { createHash, randomBytes } from 'node:crypto';
import { Deserializer, Serializer } from 'node:v8';
import * as z from 'zod/mini';
import type { Address } from './address.ts';

/** A solve calls the roll this often. Waits are counted in these beats, so that a busy thread blames no one else. */
export const BEAT_MS = 500;
/** The keys of a solve that was killed go by themselves after this. */
export const KEY_SECONDS = 600;
const MOST_THREADS = 1024;

/** Channels are common to all of a server's databases, so their names hold the number. */
export const names = {
  calls: ({ options }: Address): string => `heatline:${options.db}:calls`,
  answers: (solve: string): string => `heatline:${solve}:answers`,
  /** Every key of a solve starts with this, those of BullMQ too. */
  prefix: (solve: string): string => `heatline:${solve}`,
  subject: (solve: string, hash: string): string => `heatline:${solve}:case:${hash}`,
  replies: (solve: string): string => `heatline:${solve}:replies`,
};

export const newId = (): string => randomBytes(8).toString('hex');
export const hashOf = (bytes: Buffer): string => createHash('sha256').update(bytes).digest('hex');

const id = z.string().check(z.regex(/^[0-9a-f]{16}$/));
const hash = z.string().check(z.regex(/^[0-9a-f]{64}$/));
const version = z.string().check(z.maxLength(100));

/** From a solve to all workers. Every version must keep `solve` and `version`, to be told that it differs. */
export const callShape = z.object({ solve: id, version, subject: z.optional(hash), ended: z.optional(z.boolean()) });
export type Call = z.infer<typeof callShape>;

/** A worker's answer to each call. With no threads it takes no part, or no longer. */
export const answerShape = z.object({
  /** Also the name of its queue. */
  session: id,
  version,
  threads: z.int().check(z.gte(0), z.lte(MOST_THREADS)),
  /** The jobs that it has taken and not yet replied to. */
  inHand: z.array(z.int()),
});
export type Answer = z.infer<typeof answerShape>;

/** `batch` is encoded, and then in base64, since BullMQ keeps a job as JSON. */
export const jobShape = z.object({ number: z.int(), version, subject: hash, batch: z.string() });
export type JobData = z.infer<typeof jobShape>;

export const replyShape = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('outcomes'), number: z.int(), outcomes: z.unknown() }),
  /** Redis has lost the case. */
  z.object({ kind: z.literal('no-subject'), number: z.int() }),
  z.object({ kind: z.enum(['refused', 'failed']), number: z.int(), message: z.string() }),
]);
export type Reply = z.infer<typeof replyShape>;

/** The structured clone format: it keeps typed arrays, infinities and shared references, and cannot hold a function. */
export function encode(value: unknown): Buffer {
  const serializer = new Serializer();
  serializer.writeHeader();
  serializer.writeValue(value);
  return serializer.releaseBuffer();
}

/** Undefined where the bytes are not in that format. */
export function decode(bytes: Buffer): unknown {
  try {
    const deserializer = new Deserializer(bytes);
    deserializer.readHeader();
    return deserializer.readValue();
  } catch {
    return undefined;
  }
}

/** Undefined where the text is not such a message. */
export function parseMessage<Message>(shape: z.ZodMiniType<Message>, text: string): Message | undefined {
  try {
    return shape.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}
