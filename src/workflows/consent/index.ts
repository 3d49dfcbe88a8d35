export { obtainConsent, requireConsent, type Consent, type Work } from './consent';
