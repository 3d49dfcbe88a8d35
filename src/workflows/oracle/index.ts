export * from './check-report';
export * from './local-oracle';
export * from './verifier';
