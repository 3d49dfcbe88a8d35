import { KeyStore } from '../../core/keys/key-store';
import { workbenchHome } from '../../networks/home';
import type { Workbench } from '../workbench';

/** The command line's key store, with the editor's SecretStorage for the keys of shared networks. */
export const keyStoreOf = (workbench: Workbench): KeyStore =>
  new KeyStore(workbenchHome(), workbench.context.secrets);
