/* Who may ask, and how often. */
import { createHash, timingSafeEqual } from 'node:crypto';
import { isIPv4 } from 'node:net';
import type { FastifyRequest } from 'fastify';
import { CareRankError } from '../support/errors.js';

export interface Access {
  /** With one, private routes need it. Without, only this machine's own programs and pages are served. */
  token?: string;
  /** Requests a second from one address. */
  rate: number;
}

const SHORTEST_TOKEN = 16;

function isLoopback(host: string): boolean {
  if (isIPv4(host)) return host.startsWith('127.');
  return ['localhost', '::1', '[::1]'].includes(host.toLowerCase());
}

export function checkAccess(host: string, { token }: Access): void {
  if (token === undefined ? isLoopback(host) : token.length >= SHORTEST_TOKEN) return;
  const why = token ? 'The token is short.' : `Others can reach ${host}, so writes need a token.`;
  const how = `Set CARE_RANK_TOKEN to a secret of at least ${SHORTEST_TOKEN} characters.`;
  throw new CareRankError('INVALID_OPTION', `${why} ${how}`);
}

const hashed = (text: string): Buffer => createHash('sha256').update(text).digest();

/** Another site can point its own name at loopback, so a matching Origin alone proves nothing. */
function checkSite({ method, headers: { host = '', origin } }: FastifyRequest): void {
  const isRead = method === 'GET' || method === 'HEAD';
  const isOwnPage = origin === undefined || origin.split('://')[1] === host;
  if (isLoopback(host.replace(/:\d+$/, '')) && (isRead || isOwnPage)) return;
  throw new CareRankError('OTHER_SITE', 'Without a token, other sites and hosts are not served.');
}

/** Returns a check that throws for a request that is not to be answered. */
export function guard(access: Access): (request: FastifyRequest, isPrivate?: boolean) => void {
  const { token, rate } = access;
  const expected = token === undefined ? undefined : hashed(`Bearer ${token}`);
  const counts = new Map<string, number>();
  let second = 0;
  return (request, isPrivate) => {
    const now = Math.floor(performance.now() / 1000);
    if (now !== second) counts.clear();
    second = now;
    const count = (counts.get(request.ip) ?? 0) + 1;
    counts.set(request.ip, count);
    if (count > rate)
      throw new CareRankError('TOO_MANY_REQUESTS', `The limit is ${rate} requests a second.`);
    if (!expected) checkSite(request);
    else if (isPrivate && !timingSafeEqual(hashed(request.headers.authorization ?? ''), expected))
      throw new CareRankError('NOT_ALLOWED', 'Send the token, as Authorization: Bearer <token>.');
  };
}
