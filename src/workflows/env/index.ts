export { appEnvironment, envText } from './env-file';
