// Images that stand in for Splice's, under LocalNet's real Compose files. All are made from canton-base.
import type Docker from 'dockerode';
import { finished } from 'node:stream/promises';
import { pack } from 'tar-stream';

/** In this release `canton` is real Canton; in the next it ends at once; in the last it never gets well. */
export const [WORKING, CRASHING, STALLING] = ['0.0.1', '0.0.2', '0.0.3'];

const script = (text: string) => `#!/bin/bash\n${text}\n`;
const IDLE = `trap 'exit 0' TERM; while true; do sleep 1 & wait; done`;
const serve = (...ports: (string | number)[]) =>
  script(`for port in ${ports.join(' ')}; do httpd -p $port -h /www; done\necho serving\n${IDLE}`);

// Splice would give the nodes their identities and found the synchronizer. Auth and ports stay LocalNet's.
const SELF_MADE = `storage = null, storage.type = memory
  init { generate-topology-transactions-and-keys = true, identity.type = auto }`;
const CONFIG = `canton {
  ${['app-provider', 'app-user', 'sv'].map((name) => `participants.${name} { ${SELF_MADE} }`).join('\n')}
  sequencers.sequencer { ${SELF_MADE}, sequencer = null, sequencer.type = BFT }
  mediators.mediator { ${SELF_MADE} }
}`;
const BOOTSTRAP = `def main() = {
  bootstrap.synchronizer_local("global-domain")
  participants.local.foreach(_.synchronizers.connect_local(sequencers.local.head, "global"))
}`;

const CANTON = {
  'app/bootstrap.sc': BOOTSTRAP,
  'app/pre-bootstrap.sh': `export ADDITIONAL_CONFIG='${CONFIG}'`,
  start: script(`export LOG_LEVEL_STDOUT=INFO LOG_LEVEL_CANTON=INFO LOG_IMMEDIATE_FLUSH=true
export JAVA_OPTS='-XX:TieredStopAtLevel=1 -XX:+UseSerialGC'
exec /app/entrypoint.sh`),
};

const POSTGRES = {
  'etc/passwd': 'root:x:0:0::/root:/bin/sh\npostgres:x:999:999::/tmp:/bin/sh\n',
  'var/lib/postgresql/data/': '',
  'usr/bin/docker-ensure-initdb.sh': script(''),
  'usr/bin/docker-entrypoint.sh':
    'docker_temp_server_start() { :; }\ndocker_temp_server_stop() { :; }\n',
  'usr/bin/psql': script('echo 1'),
  'usr/bin/pg_isready': script(''),
  'usr/bin/postgres': script(
    `echo >> /var/lib/postgresql/data/starts; echo "start $(wc -l < /var/lib/postgresql/data/starts)"\n${IDLE}`,
  ),
};

const SPLICE = {
  ...Object.fromEntries(['validator', 'scan', 'sv'].map((app) => [`www/api/${app}/readyz`, ''])),
  start: serve(2903, 3903, 4903, 5012, 5014),
};

async function make(
  docker: Docker,
  base: string,
  image: string,
  files: Record<string, string>,
  changes: string[] = [],
) {
  const container = await docker.createContainer({ Image: base });
  const archive = pack();
  for (const [name, content] of Object.entries(files)) {
    archive.entry({ name, mode: 0o777, type: name.endsWith('/') ? 'directory' : 'file' }, content);
  }
  archive.finalize();
  const chunks: Uint8Array[] = [];
  for await (const chunk of archive as AsyncIterable<Uint8Array>) chunks.push(chunk);
  await container.putArchive(Buffer.concat(chunks), { path: '/' });
  const [, repo, tag] = /(.*):(.*)/.exec(image)!;
  await container.commit({
    repo,
    tag,
    changes: ['USER root', 'ENTRYPOINT ["/start"]', ...changes].join('\n'),
  });
  await container.remove();
}

/** Returns the variables that point LocalNet's files at them. One image is left to be pulled from `registry`. */
export async function makeStandIns(docker: Docker, base: string, registry: string) {
  const repo = `${registry}/stand-in/`;
  const page = { 'www/index.html': 'page', start: serve(8080) };
  const cantons = {
    [WORKING]: CANTON,
    [CRASHING]: { start: script('echo "Error: no such key: canton.wrong"; exit 1') },
    [STALLING]: { start: script(IDLE), 'usr/bin/grpc-health-probe': script('exit 1') },
  };
  const first = (name: string) => `${repo}${name}:${WORKING}`;
  await make(docker, base, 'postgres:stand-in', POSTGRES);
  await make(docker, base, 'nginx:stand-in', { ...page, start: serve(2000, 3000, 4000) });
  await make(docker, base, first('splice-app'), SPLICE);
  await make(docker, base, first('wallet-web-ui'), page, ['HEALTHCHECK --interval=5s CMD true']);
  const tag = (from: string, name: string, version: string) =>
    docker.getImage(first(from)).tag({ repo: repo + name, tag: version });
  for (const [version, files] of Object.entries(cantons)) {
    await make(docker, base, `${repo}canton:${version}`, files);
    await tag('splice-app', 'splice-app', version);
    for (const name of ['wallet', 'ans', 'sv', 'scan'])
      await tag('wallet-web-ui', `${name}-web-ui`, version);
  }
  const pulled = docker.getImage(first('scan-web-ui'));
  await finished(
    (
      await pulled.push({ authconfig: { username: '', password: '', serveraddress: registry } })
    ).resume(),
  );
  await pulled.remove();
  return { IMAGE_REPO: repo, POSTGRES_VERSION: 'stand-in', NGINX_VERSION: 'stand-in' };
}
