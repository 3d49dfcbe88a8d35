// A panel imports its stylesheet for the bundler, which writes it beside the panel's script.
declare module '*.css';
