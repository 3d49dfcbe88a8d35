import { expect, onTestFinished, test } from 'vitest';
import { hasCodeServer, startCodeServer } from '../../scripts/code-server';
import { openDoor } from '../../scripts/password-door';
import { scratchFolder } from '../support/cli';
import { needs } from '../support/outside';

needs('code-server', hasCodeServer(), 'the editor that `npm start` serves', () => {
  const profile = scratchFolder();

  test('opens only with the password in its address', async () => {
    const server = await startCodeServer({ profile, extensions: [] });
    onTestFinished(server.stop);
    const door = await openDoor(server, 0);
    const visit = (url: string, cookie = '') =>
      fetch(url, { redirect: 'manual', headers: { cookie } });
    async function enter(password: string) {
      const { headers } = await visit(`${door}/?password=${password}&folder=/x`);
      return visit(door + headers.get('location'), headers.get('set-cookie')!.split(';')[0]);
    }
    for (const refused of [visit(`${server.origin}/`), visit(`${door}/`), enter('mistyped')]) {
      expect((await refused).headers.get('location')).toContain('login');
    }
    expect((await enter(server.password)).status).toBe(200);
  });
});
