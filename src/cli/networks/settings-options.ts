// The options of `up` and `network add` that say what a network is.
import { Option } from '@commander-js/extra-typings';
import { TOKEN_ALGORITHMS } from '../../core/crypto/tokens/claims';
import { KIND_NAMES } from '../../networks/records/names';
import { count, repeated } from '../shared/options';
import { optionSet, type OptionsOf } from '../shared/program';

export const SETTINGS = optionSet()
  .addOption(new Option('--kind <kind>', 'what runs; embedded unless given').choices(KIND_NAMES))
  .option('--splice', "add Canton Coin, validators and Scan, on LocalNet's ports, without Docker")
  .option('--splice-dars <folder>', "take Splice's DARs from there, and download none")
  .option('--participants <n>', 'how many participants', count)
  .option('--synchronizers <n>', 'how many synchronizers', count)
  .option('--participant-name <name>', 'in place of participant1; repeat for more', repeated)
  .option(
    '--synchronizer-name <name[=alias]>',
    'in place of synchronizer1; repeat for more',
    repeated,
  )
  .option('--seed <text>', "makes the embedded ledger's ids the same on every fresh start")
  .option('--static-time', 'ledger time moves only when it is set')
  .option('--no-static-time', 'go back to the wall clock')
  .addOption(
    new Option('--storage <where>', 'file unless given').choices(['file', 'memory', 'postgres']),
  )
  .option('--port <port>', 'the first Ledger API port, if it is free', count)
  .option(
    '--node-port <node.api=port>',
    'such as participant1.jsonApi=7575; repeat for more',
    repeated,
  )
  .option('--strict-ports', 'fail where a port is taken')
  .option('--no-strict-ports', 'use another port instead')
  .option('--json-api', 'serve the JSON Ledger API; the embedded ledger does by default')
  .option('--no-json-api', 'do not serve it')
  .option(
    '--allow-origin <origin>',
    'a web page, not on loopback, that may call it; repeat for more',
    repeated,
  )
  .optionsGroup('Tokens:')
  .addOption(
    new Option('--auth [algorithm]', 'ask for tokens, which are issued here').choices(
      TOKEN_ALGORITHMS,
    ),
  )
  .option('--no-auth', 'no longer ask for them')
  .option('--audience <aud>', "the tokens' audience")
  .option('--scope <scope>', "the tokens' scope")
  .option('--secret <text>', 'the HS256 secret, where it is no real one, such as unsafe')
  .option('--secret-env <name>', 'an environment variable that holds the HS256 secret')
  .option('--max-token-lifetime <span>', 'such as 12h, or unlimited; 5m unless given')
  .option('--leeway <seconds>', "how far the tokens' times may be off", count)
  .option('--admin-auth', "participants' Admin APIs ask for a privileged token")
  .optionsGroup('TLS (the embedded ledger serves it; a remote network is reached with it):')
  .option('--tls', 'use TLS for gRPC')
  .option('--no-tls', 'no longer serve it')
  .option('--ca-file <pem>', "the authority to trust, instead of the system's")
  .option(
    '--certificate-file <pem>',
    "the embedded ledger's certificate, or the client's for a remote",
  )
  .option('--key-file <pem>', "the certificate's key")
  .optionsGroup('Real Canton (docker, local):')
  .option('--canton-version <version>', 'from 3.4 to 3.7, such as 3.5.19')
  .option('--protocol-version <n>', 'of new synchronizers', count)
  .option('--image <image>', 'the canton-base image')
  .option('--canton-home <folder>', 'a folder with bin/canton')
  .option('--memory <MiB>', "the Java heap's limit", count)
  .option('--config <file>', 'Canton configuration, applied last')
  .optionsGroup('Postgres:')
  .option('--pool-size <n>', "each node's connections", count)
  .option('--ingestion-parallelism <n>', "each indexer's parallel writes", count)
  .option('--queue-size <n>', 'tasks that may wait for a pool', count)
  .option('--max-connections <n>', "Postgres's max_connections", count)
  .optionsGroup('Splice LocalNet (one that runs is found, unless a folder or release is given):')
  .option('--localnet-folder <folder>', "a Splice bundle, cn-quickstart, or LocalNet's folder")
  .option('--release <version>', 'the Splice version; downloaded, unless a folder is given')
  .option('--sha256 <hex>', "what the download's checksum must be")
  .option('--profile <name>', 'a Compose profile; repeat for more', repeated)
  .option('--compose-env <NAME=value>', 'a variable for its files; repeat for more', repeated)
  .option('--compose-project <name>', 'the one to attach to, where several run')
  .optionsGroup('Remote:')
  .option('--ledger-api <host:port>', "a participant's Ledger API; repeat for more", repeated)
  .option('--admin-api <host:port>', 'its Admin API, in the same order', repeated)
  .option('--validator-api <url>', "its Splice validator's API, in the same order", repeated)
  .option('--server-name <name>', "the name in the server's certificate")
  .option('--token-file <file>', 'a file that holds the token')
  .option('--token-env <name>', 'an environment variable that holds the token')
  .option('--oauth-url <url>', 'get tokens there, with OAuth2 client credentials')
  .option('--client-id <id>', 'the OAuth2 client')
  .option('--client-secret-env <name>', 'an environment variable that holds its secret')
  .option('--user <id>', "the ledger user; the token's subject unless given");

export type SettingsOptions = OptionsOf<typeof SETTINGS>;
