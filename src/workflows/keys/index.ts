export * from './export-stored-key';
