import { KeyStore } from '../../workflows/keys';
import { workbenchHome } from '../../networks/host/home';
import type { Workbench } from '../workbench/workbench';

/** The command line's key store, with the editor's SecretStorage for the keys of shared networks. */
export const keyStoreOf = (workbench: Workbench): KeyStore =>
  new KeyStore(workbenchHome(), workbench.context.secrets);
